//! What the scenario reader refuses or adjusts, and how it says so.
#![cfg(not(target_arch = "wasm32"))]

use ctbn_playground::{InputError, Scenario};
use serde_json::{Value, json};

fn clean() -> Value {
    json!({
        "format": "ctbn-scenario", "version": 1, "horizon": 2,
        "variables": [
            {"name": "Sky", "states": ["dry", "wet"], "initial": [0.5, 0.5], "rates": [{"matrix": [[-1, 1], [2, -2]]}]},
            {"name": "Road", "states": ["safe", "slick"], "parents": ["Sky"],
             "initial": [
                {"given": {"Sky": "dry"}, "probabilities": [1, 0]},
                {"given": {"Sky": "wet"}, "probabilities": [0.2, 0.8]},
             ],
             "rates": [
                {"given": {"Sky": "dry"}, "matrix": [[-0.1, 0.1], [3, -3]]},
                {"given": {"Sky": "wet"}, "matrix": [[-4, 4], [0.5, -0.5]]},
             ]},
        ],
        "evidence": [{"variable": "Road", "state": "safe", "from": 0.5, "to": 1}, {"variable": "Sky", "state": "wet", "at": 2}],
    })
}

/// Reads the clean scenario with one value replaced or added.
fn read_with(pointer: &str, value: Value) -> Result<(Scenario, Vec<String>), InputError> {
    let (mut file, (parent, key)) = (clean(), pointer.rsplit_once('/').unwrap());
    match file.pointer_mut(pointer) {
        Some(old) => *old = value,
        None => file.pointer_mut(parent).unwrap()[key] = value,
    }
    Scenario::read(file.to_string().as_bytes())
}

#[test]
fn a_refusal_names_the_place_and_the_cause() {
    let (matrix, in_matrix) = ("/variables/0/rates/0/matrix", "variables[0].rates[0].matrix (Sky)");
    let circular = json!([
        {"given": {"Road": "safe"}, "probabilities": [1, 0]}, {"given": {"Road": "slick"}, "probabilities": [0, 1]},
    ]);
    for (pointer, value, place, cause) in [
        ("/format", json!("other"), "format", "expected \"ctbn-scenario\""),
        ("/version", json!(3), "version", "later version"),
        ("/horizon", json!(0), "horizon", "must be above 0"),
        ("/horizon", json!(1e200), "horizon", "another unit of time"),
        ("/horizon", json!([]), "horizon (line 1", "expected a number"),
        ("/variables/1/name", json!("Sky"), "variables[1].name", "two variables are named \"Sky\""),
        ("/variables/0/name", json!(" "), "variables[0].name", "needs a name"),
        ("/variables/0/states", json!([]), "variables[0].states", "at least one state"),
        ("/variables/0/states", json!(["1", 1]), "variables[0].states", "two states are named \"1\""),
        ("/variables/0/states", json!(Vec::from_iter(0..257)), "variables[0].states", "limit of 256"),
        ("/variables/1/parents", json!(["Ski"]), "variables[1].parents", "did you mean \"Sky\"?"),
        ("/variables/1/parents", json!(["Road"]), "variables[1].parents", "cannot depend on itself"),
        ("/variables/1/parents", json!(["Sky", "Sky"]), "variables[1].parents", "already a parent"),
        ("/variables/1/parents", json!([]), "variables[1].rates[0].given", "not one of the parents"),
        ("/variables/1/rates/1/given/Sky", json!("dry"), "variables[1].rates[1].given", "already has a matrix"),
        ("/variables/1/rates", json!([]), "variables[1].rates", "Road given Sky = dry has no matrix"),
        (matrix, json!([[-1, 2], [1, -2]]), in_matrix, "transposed"),
        (matrix, json!([[0.9, 0.1], [0.3, 0.7]]), in_matrix, "look like probabilities"),
        (matrix, json!([[1, -1], [2, -2]]), in_matrix, "(dry → wet): a rate cannot be negative"),
        (matrix, json!([[-1, 1], [2, -3]]), in_matrix, "row 2 (wet) sums to -1"),
        (matrix, json!([[-1, 1]]), in_matrix, "needs 2 rows"),
        ("/variables/0/initial", json!([0.5, 0.2]), "variables[0].initial", "sum to 0.7"),
        ("/variables/0/initial", json!([1.5, -0.5]), "variables[0].initial", "-0.5"),
        ("/variables/0/initial", json!([1]), "variables[0].initial", "2 states, but 1"),
        ("/variables/0/initial", circular, "variables[", "only rates may form a cycle"),
        ("/evidence/0/state", json!("save"), "evidence[0].state", "did you mean \"safe\"?"),
        ("/evidence/0/state", json!(0), "evidence[0].state", "Road has no state \"0\""),
        ("/evidence/0/to", json!(0.5), "evidence[0]", "use \"at\" for an instant"),
        ("/evidence/0/to", json!(0.1), "evidence[0]", "ends before it starts"),
        ("/evidence/0/at", json!(1), "evidence[0]", "either \"at\", or both"),
        ("/evidence/1/at", json!(-1), "evidence[1]", "before the timeline"),
        ("/evidence/1/at", json!(3), "evidence[1]", "past the horizon"),
        (
            "/evidence/1",
            json!({"variable": "Road", "state": "slick", "at": 0.7}),
            "evidence[0] and evidence[1]",
            "two states",
        ),
    ] {
        let message = read_with(pointer, value).unwrap_err().to_string();
        assert!(message.starts_with(place) && message.contains(cause), "{pointer}: {message}");
    }
}

#[test]
fn an_adjustment_gets_one_warning() {
    for (pointer, value, words) in [
        ("/titel", json!("Roads"), "titel: this key is unknown and was ignored; did you mean \"title\"?"),
        ("/variables/0/initial", json!([0.333, 0.666]), "sum to 0.999, and were scaled to 1"),
        ("/variables/0/rates/0/matrix", json!([[-0.33, 0.333], [1, -1]]), "its diagonal was derived"),
    ] {
        let (_, warnings) = read_with(pointer, value).unwrap();
        assert!(warnings.len() == 1 && warnings[0].contains(words), "{pointer}: {warnings:?}");
    }
}

#[test]
fn other_spellings_give_the_same_scenario() {
    let text = clean().to_string();
    let expected = Scenario::read(text.as_bytes());
    assert_eq!(expected.as_ref().unwrap().1, [""; 0]);
    assert_eq!(read_with("/variables/0/rates/0/matrix", json!([[0, 1], [2, 0]])), expected);
    assert_eq!(read_with("/variables/0/initial", Value::Null), expected);
    let rates = clean()["variables"][1]["rates"].clone();
    assert_eq!(read_with("/variables/1/rates", json!([rates[1], rates[0]])), expected);
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(Scenario::read(&utf16), expected);
}

#[test]
fn a_misspelt_key_is_offered_as_the_cause_of_a_missing_one() {
    let message = Scenario::read(clean().to_string().replace("horizon", "horizn").as_bytes()).unwrap_err().to_string();
    assert!(message.contains("missing") && message.contains("did you mean \"horizon\"?"), "{message}");
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_refused_at_its_line() {
    let text = clean().to_string();
    for length in 1..text.len() {
        let message = Scenario::read(&text.as_bytes()[..length]).unwrap_err().to_string();
        assert!(message.starts_with("line 1, column"), "{length}: {message}");
    }
}

#[test]
fn a_refusal_mentions_an_encoding_that_was_guessed() {
    // In Shift JIS, the second byte of this character is a backslash.
    let error = Scenario::read(b"{\"title\": \"\x95\x5cx\"}").unwrap_err();
    assert!(error.to_string().contains("not UTF-8"), "{error}");
}

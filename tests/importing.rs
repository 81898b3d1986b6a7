//! Matrices and tables through the `ctbn` command. The spellings that the reader knows are tested beside it.
#![cfg(not(target_arch = "wasm32"))]
#![cfg(feature = "cli")]

mod support;

use support::command::ctbn;

const WITH_EVIDENCE: &str = "convert assets/examples/01-rain.json --to evidence --evidence -";

#[test]
fn a_matrix_is_filtered_as_it_stands_and_converts_to_the_same_scenario() {
    let (matrix, filter) = ("Rates per day\r\n;up;down\r\nup;;0,5\r\ndown;0;\r\n", "filter - --times 2 --format json");
    let direct = ctbn(filter, matrix).json();
    assert!((direct["marginals"]["X"][0][0].as_f64().unwrap() - (-1.0_f64).exp()).abs() < 1e-9);
    assert_eq!(ctbn(filter, &ctbn("convert - --horizon 2", matrix).out).json()["marginals"], direct["marginals"]);
}

#[test]
fn each_refusal_names_the_option_that_mends_it() {
    let tables = [
        ("time,Street\n1,wte", "--rename wte wet", "Street,wet,1,1"),
        ("time,Street\n12,wet", "--extend-horizon", "Street,wet,12,12"),
        ("time,Street\n-1,wet\n2,dry", "--count-from-first", "Street,dry,3,3"),
        ("time,state\n1,wet", "--evidence-of Street", "Street,wet,1,1"),
        ("time,t,Street\n1,2,wet", "--ignore-column t", "Street,wet,1,1"),
        ("time\tStreet\n1,500\twet", "--decimal comma", "Street,wet,1.5,1.5"),
        ("time,Street\n01/02/2024 23:00,wet\n02/02/2024 01:00,dry", "--dates day-first", "Street,dry,2,2"),
    ];
    for (table, option, last_row) in tables {
        ctbn(WITH_EVIDENCE, table).says(1, option);
        assert_eq!(ctbn(&format!("{WITH_EVIDENCE} {option}"), table).out.lines().last(), Some(last_row), "{option}");
    }
    for (matrix, option) in [("-1 2\n1 -2", "--transpose"), ("0,1,NA\n2,0,1\n1,1,0", "--blanks-are-zero")] {
        ctbn("convert -", matrix).says(1, option);
        let mended = ctbn(&format!("convert - {option}"), matrix).json();
        assert_eq!(mended["variables"][0]["rates"][0]["matrix"][0][1], 1, "{option}");
    }
}

#[test]
fn evidence_alone_asks_for_its_network() {
    ctbn("filter -", "variable,state,time\nA,a0,1").says(1, "Give the network as FILE");
    ctbn("filter - --evidence -", "").says(2, "not both");
}

#[test]
fn awkward_names_come_back_from_exported_evidence() {
    let convert = "convert tests/exports/awkward-names.json --to evidence";
    let again = |table: &str| ctbn(&format!("{convert} --evidence -"), table).out;
    let merged = again(&ctbn(convert, "").out);
    assert!(merged.contains(r#""<b>""é""</b>","two"#) && merged.contains("\n'=1+1,"), "{merged}");
    assert_eq!(again(&merged), merged);
}

#[test]
fn a_variable_starts_where_it_is_told_to_or_where_a_bare_matrix_is_first_seen() {
    let at_start =
        |line: &str, input: &str| ctbn(&format!("{line} --times 0 --format json"), input).json()["marginals"].take();
    assert_eq!(at_start("filter - --start X=2", "-1 1\n2 -2")["X"][0].to_string(), "[0.0,1.0]");
    assert_eq!(at_start("filter assets/examples/01-rain.json --start Weather=rain", "")["Weather"][0][1], 1.0);
    ctbn("filter - --start X=3", "-1 1\n2 -2").says(1, "no state is named \"3\"");
    ctbn("filter - --start X", "-1 1\n2 -2").says(2, "VARIABLE=STATE");

    let matrix = format!("{}/two-states.txt", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&matrix, "-1 1\n2 -2").unwrap();
    assert_eq!(at_start(&format!("filter {matrix} --evidence -"), "time,state\n0,2")["X"][0][1], 1.0);
    ctbn(&format!("filter {matrix} --evidence - --start X=1"), "time,state\n0,2").says(1, "impossible");
}

#[test]
fn columns_rows_and_probabilities_have_their_options() {
    let rows = |option: &str, table: &str| ctbn(&format!("{WITH_EVIDENCE} {option}"), table).out;
    assert!(rows("--column age=time --column road=Street", "age,road\n3,wet").ends_with("to\nStreet,wet,3,3\n"));
    assert!(rows("--rows stays", "time,Street\n1,wet\n4,wet").ends_with("to\nStreet,wet,1,4\nStreet,wet,4,4\n"));
    ctbn(WITH_EVIDENCE, "who,time,variable,state\n1,1,Street,wet\n2,2,Street,dry\n1,3,Street,dry")
        .says(0, "--column who=subject");
    ctbn("convert -", ".5 .5\n0 1").says(1, "--probabilities-over 1");
    let rate = ctbn("convert - --probabilities-over 2", ".5 .5\n0 1").json()["variables"][0]["rates"][0]["matrix"][0]
        [1]
    .as_f64();
    assert!((rate.unwrap() - 2_f64.ln() / 2.0).abs() < 1e-11);
    ctbn("convert - --probabilities-over 1", ".5 .5 0\n0 .5 .5\n0 0 1").says(1, "--nearest-rates");
    ctbn("convert assets/examples/01-rain.json --probabilities-over 1", "").says(2, "is for a matrix");
    ctbn("convert - --rows stays", "-1 1\n2 -2").says(2, "--evidence");
}

#[test]
fn a_table_shows_a_tiny_probability_and_the_span_of_an_expectation() {
    let table = ctbn("filter - --times 1", "0 1.2e-7\n0 0").out;
    assert!(table.contains("1.20e-7") && table.contains("0.000000"), "{table}");
    assert!(ctbn("expect - --horizon 7", "-1 1\n2 -2").out.contains("the time from 0 to 7."));
}

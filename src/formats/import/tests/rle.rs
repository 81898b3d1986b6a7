use super::*;

fn node(kind: &str, own: (usize, usize), parents: &[(usize, usize)], rows: &[&str]) -> String {
    let context = |name: &str, pairs: &[(usize, usize)]| {
        let pair = |(id, size): &(usize, usize)| format!("<pair.int.int key=\"{id}\" value=\"{size}\" \\>\n");
        format!("<Context name=\"{name}\">\n{}<\\Context>\n", pairs.iter().map(pair).collect::<String>())
    };
    let tag = if kind == "MultiRV" { "vectr" } else { "matrix" };
    let rows: String = rows.iter().map(|row| format!("<{tag}>\n{row}\n<\\{tag}>\n")).collect();
    format!("<{kind}>\n{}{}{rows}<\\{kind}>\n", context("cv", parents), context("v", &[own]))
}

/// X7 leaves its first state at a rate that counts the assignments of X0 and X1.
pub fn network() -> String {
    let nodes = [
        node("MultiRV", (0, 2), &[], &["0.25 0.75"]),
        node("MultiRV", (1, 2), &[(0, 2)], &["1 0", "0.5 0.5"]),
        node("MultiRV", (7, 2), &[], &["1 0"]),
        node("MarkovDyn", (7, 2), &[(1, 2), (0, 2)], &["-1 1 0 0", "-2 2 0 0", "-3 3 0 0", "-4 4 0 0"]),
        node("MarkovDyn", (0, 2), &[], &["-1 1\n2 -2"]),
        node("MarkovDyn", (1, 2), &[], &["-5 5\n6 -6"]),
    ];
    format!("<Markov>\n{}<\\Markov>\n", nodes.concat())
}

pub const FLAT: &str = "1 5 2\n0 4 1 1 2 0 2.5 -1 4 1\n7 2 3 1 3 -1\nand other text";
pub const TAGGED: &str = r#"<Trajectory><double name="ts" value="1" \><double name="te" value="5" \>
<int name="key" value="0" \><pair.double.int key="1" value="1" \><pair.double.int key="2" value="0" \>
<pair.double.int key="2.5" value="-1" \><pair.double.int key="4" value="1" \>
<int name="key" value="7" \><pair.double.int key="3" value="1" \><pair.double.int key="3" value="-1" \>
<\Trajectory> 8.1 42"#;

fn read_network(text: &str) -> Scenario {
    let Content::Network(crate::formats::import::Network { scenario, .. }) = read(text, &[]).unwrap().content else {
        panic!("not a network")
    };
    scenario
}

#[test]
fn the_lowest_id_changes_fastest() {
    let scenario = read_network(&network());
    let [_, x1, x7] = scenario.variables() else { panic!("there are three variables") };
    assert_eq!((&*x7.name, &x7.rates.parents[..], &x1.initial.parents[..]), ("X7", &[0, 1][..], &[0][..]));
    assert_eq!(scenario.network().describe_assignment(&x7.rates.parents, 1), "X0 = 1, X1 = 0");
    assert_eq!((x7.rates.rows[1].rate(0, 1), &*x1.initial.rows[1]), (2.0, &[0.5, 0.5][..]));
}

#[test]
fn both_forms_of_trajectory_are_read_after_a_network_or_alone() {
    for trajectory in [FLAT, TAGGED] {
        let whole = read_network(&(network() + trajectory));
        let seen = Vec::from_iter(whole.evidence().iter().map(|seen| whole.network().describe_observation(seen)));
        assert_eq!(seen, ["X0 = 1 from 0 to 1", "X0 = 0 from 1 to 1.5", "X0 = 1 from 3 to 4", "X7 = 1 at 2"]);
        let alone = understand(trajectory.as_bytes(), Some(&read_network(&network())), &[Answer::ExtendHorizon]);
        assert_eq!(alone.unwrap().content, Content::Evidence(Evidence::without_choices(whole)));
    }
}

#[test]
fn each_mistake_is_named_and_pointed_at() {
    check_refusal(&network().replace("-5 5", "-5 x"), "not a number", &["x"]);
    check_refusal(&network().replace("-5 5", "-5"), "4 numbers belong here, not 3", &["<matrix>"]);
    check_refusal(&network().replace("0.25", "0.5"), "sum to 1.25", &["<vectr>"]);
    check_refusal(&network().replace("<\\Markov>", ""), "cut off", &[""]);
    check_refusal(&(network() + "0 5 1 0 2 1 1"), "ends too early", &[""]);
    check_refusal(&(network() + "0 5 1 0 1 1 2"), "X0 has no state \"2\"", &["2"]);
    check_refusal(&(network() + "0 5 1 0 2 3 1 2 0"), "out of order", &["2"]);
}

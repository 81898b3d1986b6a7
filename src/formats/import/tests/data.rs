use std::fmt::Write;

use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::inference::methods::sampling::History;

pub const TABLES: &[&str] = &[
    "subject,variable,state,time\nx,A,a1,0\nx,B,b0,1.5\ny,A,a0,0\ny,A,a1,2",
    "id;time;A;B;weight\r\nx;60,1;a1;;70\r\ny;3;a0;NA;81\r\nx;61,6;;b0;71\r\ny;5;a1;NA;80\r\n",
    "\"\",\"PTNUM\",\"t\",\"B\",\"A\"\n\"1\",\"x\",1.5,\"b0\",NA\n\"2\",\"x\",0,NA,\"a1\"\n\"3\",\"y\",0,NA,\"a0\"\n\"4\",\"y\",2,NA,\"a1\"",
    "patient\ttime (min)\tA\tB\nx\t0\ta1\t\nx\t90\t\tb0\ny\t30\ta0\t\ny\t150\ta1\t",
];

fn data(text: &str, answers: &[Answer]) -> Understood<Data> {
    read_data(text.as_bytes(), Some(&present()), answers).unwrap_or_else(|refusal| panic!("{refusal}"))
}

fn described(data: &Data) -> Vec<String> {
    let each = data.set.subjects.iter().map(|subject| {
        let seen = subject.observations.iter().map(|seen| data.scenario.network().describe_observation(seen));
        let mut seen = Vec::from_iter(seen);
        seen.sort();
        format!("{}: {}", subject.name, seen.join("; "))
    });
    each.collect()
}

#[test]
fn each_subject_is_on_a_clock_that_starts_at_its_first_row() {
    for text in TABLES {
        let expected = ["x: A = a1 at 0; B = b0 at 1.5", "y: A = a0 at 0; A = a1 at 2"];
        assert_eq!(described(&data(text, &[]).content), expected, "{text}");
    }
}

#[test]
fn a_subject_whose_rows_contradict_each_other_is_set_aside_with_its_lines() {
    let set = data("id,time,A\n1,0,a0\n1,1,a1\n2,0,a0\n2,1,a1\n2,1,a0", &[]).content.set;
    assert_eq!(
        (set.subjects.len(), &*set.contradictory[0].subject, &set.contradictory[0].lines[..]),
        (1, "2", &[5, 6][..])
    );
}

#[test]
fn a_slip_in_the_name_of_a_subject_is_pointed_out() {
    assert_eq!(
        data("id,time,A\n17,0,a0\n1７,1,a1\n17,2,a1\nNA,0,a0\nNA,3,a1", &[]).notes,
        [
            "the subjects that are seen at only one time add nothing: \"1７\"",
            "the rows that have \"NA\" for their subject were read as one subject"
        ]
    );
}

#[test]
fn a_column_that_may_be_misspelt_is_queried_and_any_other_is_ignored() {
    let model = understand(b"0,1\n1,0", None, &[]).unwrap().content;
    let Content::Matrix(matrix) = model else { panic!("not a matrix") };
    let mut draft = present().to_draft();
    draft.variables.push(matrix.scenario(None).unwrap().variables()[0].clone());
    std::sync::Arc::make_mut(&mut draft.variables[2]).name = "Stage".into();
    let model = Scenario::new(draft).unwrap();
    let with =
        |heading: &str| read_data(format!("id,time,A,{heading}\n1,0,a0,1\n2,0,a0,1").as_bytes(), Some(&model), &[]);
    assert!(with("Stgae").unwrap_err().cause.contains("did you mean \"Stage\""));
    assert!(with("statemax").unwrap().notes[0].contains("\"statemax\" was ignored"));
}

/// Wide rows of three subjects in which one of A and B changes each time, and the paths that they describe.
fn log_of_changes(random: &mut Pcg64) -> (Vec<String>, Vec<History>) {
    let mut rows = Vec::new();
    let mut histories = Vec::new();
    for subject in 0..3 {
        let mut x = [random.random_range(0..2_u8), random.random_range(0..2)];
        let jumps = random.random_range(10..30);
        let mut history = History { start: x.into(), jumps: Vec::new(), until: f64::from(jumps + 1) };
        for time in 0..=jumps + 1 {
            if (1..=jumps).contains(&time) {
                let variable = random.random_range(0..2);
                x[variable] ^= 1;
                history.jumps.push(crate::inference::methods::sampling::Entry {
                    time: time.into(),
                    variable,
                    state: x[variable],
                });
            }
            rows.push(format!("{subject},{time},a{},b{}\n", x[0], x[1]));
        }
        histories.push(history);
    }
    (rows, histories)
}

#[test]
fn a_log_of_changes_gives_its_paths_in_any_order_of_rows() {
    for seed in 0..30 {
        let mut random = Pcg64::seed_from_u64(seed);
        let (mut rows, histories) = log_of_changes(&mut random);
        let paths = |rows: &[String], answers: &[Answer]| {
            let mut subjects = data(&format!("id,time,A,B\n{}", rows.concat()), answers).content.set.subjects.clone();
            subjects.sort_by_key(|subject| subject.name.clone());
            Vec::from_iter(subjects.iter().map(|subject| subject.history(present().network()).unwrap()))
        };
        assert_eq!(paths(&rows, &[]), histories);
        rows.reverse();
        assert_eq!(paths(&rows, &[Answer::RowsAreStays(true)]), histories);
        rows.shuffle(&mut random);
        assert_eq!(paths(&rows, &[Answer::RowsAreStays(true)]), histories);
    }
}

#[test]
fn snapshots_that_long_look_like_a_log_lose_no_cell() {
    let (mut rows, _) = log_of_changes(&mut Pcg64::seed_from_u64(0));
    rows.extend(["3,0,a0,b0\n".into(), "3,1,a1,b1\n".into()]);
    let found = data(&format!("id,time,A,B\n{}", rows.concat()), &[]).content;
    assert_eq!((found.rows_are_stays, found.set.observations().count()), (Some(false), 2 * rows.len()));
}

#[test]
fn without_a_network_the_table_names_one_in_which_a_final_state_is_never_left() {
    let mut text = "id,time,state\n".to_owned();
    for subject in 0..1100 {
        writeln!(text, "{subject},0,well\n{subject},1,well\n{subject},2,ill").unwrap();
    }
    text += "0,3,dead";
    let Understood { content, notes, .. } = read_data(text.as_bytes(), None, &[]).unwrap();
    let variable = &content.scenario.variables()[0];
    assert_eq!(variable.states, ["dead", "ill", "well"]);
    assert_eq!([0, 1, 2].map(|state| variable.rates.rows[0].exit_rate(state) > 0.0), [false, true, true]);
    assert_eq!(notes, ["the table shows nothing after X = dead, so that was taken as never left"]);
}

#[test]
fn a_table_of_subjects_may_be_larger_than_other_files_up_to_its_own_limits() {
    let note = "x".repeat(1 << 20);
    let text = format!("id,time,A,note\n{}", String::from_iter((0..33).map(|time| format!("1,{time},a0,{note}\n"))));
    assert_eq!(data(&text, &[]).content.set.observations().count(), 33);
    assert!(read(&text, &[]).unwrap_err().cause.contains("32 MB"));
    let refusal = |text: String| read_data(text.as_bytes(), Some(&present()), &[]).unwrap_err().cause;
    assert!(refusal(" ".repeat((128 << 20) + 1)).contains("128 MB"));
    assert!(refusal(format!("id,time,A\n{}", "1,0,a0\n".repeat(2_000_001))).contains("limit of 2,000,000"));
}

pub const CAUSAL_HUB: &str = r#"{"type": "catctbn", "name": "lamp", "cims": [
  {"type": "catcim", "support": {"P": ["p0", "p1"]}, "conditioning_support": {}, "parameters": [[[-1, 1], [1, -1]]]},
  {"type": "catcim", "support": {"Q": ["q0", "q1"]}, "conditioning_support": {}, "parameters": [[[-1, 1], [1, -1]]]},
  {"type": "catcim", "support": {"R": ["r0", "r1"]}, "conditioning_support": {"Q": ["q0", "q1"], "P": ["p0", "p1"]},
   "parameters": [[[-1, 1], [9, -9]], [[-2, 2], [9, -9]], [[-3, 3], [9, -9]], [[-4, 4], [9, -9]]]}]}"#;

pub const PYCTBN: &str = r#"[{"dyn.str": [{"From": "P", "To": "R"}],
  "variables": [{"Name": "P", "Value": 2}, {"Name": "R", "Value": 2}],
  "dyn.cims": {"P": {"P": [{"0": -1, "1": 1}, {"0": 2, "1": -2}]},
    "R": {"P=1": [{"0": -5, "1": 5}, {"0": 6, "1": -6}], "P=0": [{"0": -3, "1": 3}, {"0": 4, "1": -4}]}},
  "samples": [[{"Time": 0, "P": 0, "R": 1}, {"Time": 0.5, "P": 1, "R": 1}, {"Time": 2, "P": -1, "R": -1}],
    [{"Time": 0, "P": 1, "R": 0}, {"Time": 1, "P": -1, "R": -1}]]}]"#;

/// The last variable's first rate under each assignment of its parents.
fn first_rates(text: &str) -> Vec<String> {
    let Content::Network(Network { scenario, .. }) = read(text, &[]).unwrap().content else { panic!("no network") };
    let rates = &scenario.variables().last().unwrap().rates;
    let given = |row: usize| scenario.network().describe_assignment(&rates.parents, row);
    let mut found =
        Vec::from_iter(rates.rows.iter().enumerate().map(|(row, own)| format!("{}: {}", given(row), own.rate(0, 1))));
    found.sort();
    found
}

#[test]
fn causal_hub_lists_parents_by_name_with_the_last_changing_fastest() {
    assert_eq!(
        first_rates(CAUSAL_HUB),
        ["P = p0, Q = q0: 1", "P = p0, Q = q1: 2", "P = p1, Q = q0: 3", "P = p1, Q = q1: 4"]
    );
    let refusal = read(&CAUSAL_HUB.replace(", [[-4, 4], [9, -9]]", ""), &[]).unwrap_err();
    assert!(refusal.cause.contains("4 assignments, but its table has 3"), "{refusal}");
}

#[test]
fn pyctbn_gives_a_network_and_all_its_trajectories() {
    assert_eq!(first_rates(PYCTBN), ["P = 0: 3", "P = 1: 5"]);
    assert_eq!(
        described(&read_data(PYCTBN.as_bytes(), None, &[]).unwrap().content),
        ["0: P = 0 from 0 to 0.5; P = 1 from 0.5 to 2; R = 1 from 0 to 2", "1: P = 1 from 0 to 1; R = 0 from 0 to 1"]
    );
    let refusal = read(&PYCTBN.replace("\"Time\": 0.5, \"P\": 1", "\"Time\": 0.5, \"P\": 7"), &[]).unwrap_err();
    assert_eq!(refusal.cause, "samples[0][1]: P has no state 7");
}

#[test]
fn all_the_samples_of_a_pyagrum_file_are_subjects() {
    let text = "IdSample,time,var,state\n0,0,A,a0\n0,2,A,a0\n0,3,A,a1\n1,0,A,a1\n1,4,A,a1";
    assert_eq!(
        described(&data(text, &[]).content),
        ["0: A = a0 from 0 to 2; A = a1 from 2 to 3", "1: A = a1 from 0 to 4"]
    );
}

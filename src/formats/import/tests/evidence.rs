use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;
use crate::formats::export::csv;
use crate::model::{Observation, merge_overlaps};

fn scenario(content: Content) -> Scenario {
    let Content::Evidence(evidence) = content else { panic!("not evidence: {content:?}") };
    evidence.scenario
}

fn described(content: Content) -> String {
    let scenario = scenario(content);
    Vec::from_iter(scenario.evidence().iter().map(|seen| scenario.network().describe_observation(seen))).join("; ")
}

fn check(texts: impl IntoIterator<Item = impl AsRef<str>>, expected: &str) {
    let misread = texts.into_iter().filter_map(|text| {
        let text = text.as_ref();
        let found = read(text, &[]).map(|read| described(read.content)).map_err(|refusal| refusal.to_string());
        (found.as_deref() != Ok(expected)).then(|| format!("{text}\n{found:?}\n\n"))
    });
    assert_eq!(misread.collect::<String>(), "");
}

pub const TABLES: &[&str] = &[
    "variable,state,time\nA,a1,0\nB,b0,1.5",
    "Ward 3, state over time\n\nTIME;State;Variable;Note\r\n0;A1;a;x\r\n;;;\r\n1,5;b0;B\r\n0;a1;A",
    "\"var\", \"value\", \"t\"\n\"A\" , \"a1\", 0\n# checked\n\"B\", \"b0\", 3/2",
    "variable\tstate\tfrom\tto\nA\ta1\t0\t0\nB\tb0\t1,50\t\nB\t\t2\t3,5",
    "variable,state,time,from,to\nA,a1,0,,\nvariable,state,time,from,to\nB,b0,,1.5,1.5",
    "  variable state time\n1        A    a1  0.0\n2        B    b0  1.5",
    ",variable,state,time\n0,A,a1,0\n1,B,b0,1.5",
    "| variable | state | time |\n|---|---|---|\n| A | a1 | 0 |\n| B | b0 | 1.5 |",
    "time,A,B\n0,a1,\n1,NA,?\n1.5,-,b0",
    "```csv\ntime,A,B,Nurse\n０,a1,,Kim\n1.5,,b0\n```\n",
    "b;Time (min);a\n;0;a1\nb0;90;",
    "date,time,A,B\n2024-02-28,23:00,a1,\n2024-02-29,00:30,,b0",
    "variable,state,time\n,,h\nA,a1,0\nB,b0,1.5\nTotal,,1.5",
    "date,A,B\n45365.3541666667,a1,\n45365.4166666667,,b0",
    "id,time,variable,state\n-,h,,\n7,0,A,a1\n7,1.5,B,b0",
    "subject,hours,A,B\n7,0,a1,\n8,1,a0,b1\n7,1.5,,b0",
];

#[test]
fn one_table_in_many_spellings() {
    check(TABLES, "A = a1 at 0; B = b0 at 1.5");
}

pub const TIMES: &[[&str; 2]] = &[
    ["9:00", "10:30:00"],
    ["11:45 AM", "1:15 p.m."],
    ["12 am", "1h30"],
    ["2023-12-31T23:00:00Z", "2024-01-01T02:30:00.000+02:00"],
    ["2024-03-31 01:30 CET", "2024-03-31 04:00 CEST"],
    ["2024/2/29 23:30", "2024/3/1 1:00"],
    ["20240301T0000", "20240301T013000"],
    ["28.02.2023 23:00", "01.03.2023 00:30"],
    ["2/28/23 11:00 PM", "3/1/23 12:30 AM"],
    ["05/05/2024", "05/05/2024 01:30"],
    ["Thu, 29 Feb 2024 23:00:00 GMT", "Fri Mar 1 00:30:00 UTC 2024"],
    ["March 1st, 2024", "01-MAR-24 01:30"],
    ["1. März 2024", "2024年3月1日 1:30"],
];

pub fn timed([first, second]: &[&str; 2]) -> String {
    format!("variable;state;time\nB;b0;{second}\nA;a1;{first}")
}

#[test]
fn dates_and_clock_times_are_counted_from_the_earliest() {
    check(TIMES.iter().map(timed), "B = b0 at 1.5; A = a1 at 0");
    check(["date,A\n20240228,a0\n20240301,a1"], "A = a0 at 0; A = a1 at 48");
}

#[test]
fn an_open_day_and_month_is_asked_about() {
    let text = timed(&["01/01/2024", "02/01/2024"]);
    assert_eq!(described(mended(&text, 0)), "B = b0 at 24; A = a1 at 0");
    let as_february = read(&text, &[Answer::DayFirst(false), Answer::ExtendHorizon]).unwrap();
    assert_eq!(scenario(as_february.content).horizon(), 31.0 * 24.0);
}

#[test]
fn dates_need_a_unit_of_time() {
    let (text, unitless) = (timed(&["2023-01-01", "2023-01-15"]), paper_example());
    let fixes = understand(text.as_bytes(), Some(&unitless), &[]).unwrap_err().fixes;
    let weeks = Answer::TimeUnit(Unit::named("week").unwrap());
    assert!(fixes.contains(&weeks));
    let read = scenario(understand(text.as_bytes(), Some(&unitless), &[weeks, Answer::ExtendHorizon]).unwrap().content);
    assert_eq!((read.horizon(), read.time_unit()), (2.0, "weeks"));
}

#[test]
fn each_mistake_is_named_and_pointed_at() {
    let long = |rows: &str| format!("variable,state,time\n{rows}");
    check_refusal(&long("B,bo,1"), "line 2: B has no state \"bo\"; did you mean \"b0\"?", &["bo"]);
    check_refusal(&long("A,a0,1\nC,a0,1"), "line 3: no variable is named \"C\"", &["C"]);
    check_refusal(&long("A,a0,1\r\rB,b0,1\rA,a1,1"), "lines 2 and 5: a variable cannot", &["A,a0,1", "A,a1,1"]);
    check_refusal(&long("A,a0,0,5"), "more cells than the header", &["5"]);
    check_refusal(&long("A,a0,soon"), "is not a time", &["soon"]);
    check_refusal(&long("A,a0,"), "no time", &["A,a0,"]);
    check_refusal(&long("A,\"a0,1\nB,b0,2"), "not closed", &["\"a0,1"]);
    check_refusal("variable,state,from,to\nA,a0,2,1", "ends before it starts", &["A,a0,2,1"]);
    check_refusal("variable,state,from\nA,a0,2", "needs a column \"to\"", &["variable,state,from"]);
    check_refusal("variable,state\nA,a0", "needs a column \"time\"", &["variable,state"]);
    check_refusal("A,a0,0.5\nB,b0,1", "needs a header", &["A,a0,0.5"]);
    check_refusal(&timed(&["2023-02-29", "2023-03-01"]), "no date", &["2023-02-29"]);
    check_refusal(&timed(&["13/01/2024", "01/14/2024"]), "its day first", &["01/14/2024", "13/01/2024"]);
    check_refusal(&timed(&["3", "10:00"]), "plain number", &["10:00", "3"]);
    check_refusal(&timed(&["2024-01-01", "10:00"]), "only one has a date", &["10:00", "2024-01-01"]);
    check_refusal(&timed(&["9:00Z", "10:00"]), "time zone", &["10:00", "9:00Z"]);
    check_refusal(&timed(&["01/02", "03/02"]), "is not a time", &["03/02"]);
    check_refusal(&timed(&["24-03-01", "24-03-02"]), "is not a time", &["24-03-02"]);
    assert_eq!(understand(TABLES[0].as_bytes(), None, &[]).unwrap_err().cause, refusal::NEEDS_A_NETWORK);
}

#[test]
fn the_fixes_on_offer_mend_it() {
    for (text, fix, expected) in [
        ("variable,state,time\nB,bo,1\nB,bo,2", 0, "B = b0 at 1; B = b0 at 2"),
        ("time,Aa\n1,a0", 0, "A = a0 at 1"),
        ("time,A,Other\n1,a0,b1", 2, "A = a0 at 1"),
        ("time,state\n1,b1", 1, "B = b1 at 1"),
        ("time,A\n200,a0", 0, "A = a0 at 200"),
        ("time,A\n2020,a0\n2024,a1", 1, "A = a0 at 0; A = a1 at 4"),
    ] {
        assert_eq!(described(mended(text, fix)), expected);
    }
}

#[test]
fn repeats_and_overlaps_merge() {
    check(
        ["to,from,state,variable\n3,2,b0,B\n4,3,b1,B\n2.5,1,b0,B\n3,2,b0,B"],
        "B = b1 from 3 to 4; B = b0 from 1 to 3",
    );
}

pub const PYAGRUM: &str = "IdSample,time,var,state\n0,0,A,a1\n0,0,B,b1\n0,0.5,B,b1\n0,1.5,B,b0\n0,2,A,a1\n0,2,B,b1\n\
                           1,0,A,a0\n1,1,A,a0\n1,2,A,a1\n";

#[test]
fn a_row_of_pyagrum_names_the_state_that_is_left() {
    check(
        [PYAGRUM, &PYAGRUM.replace("IdSample", "id sample")],
        "B = b1 from 0 to 0.5; B = b0 from 0.5 to 1.5; A = a1 from 0 to 2; B = b1 from 1.5 to 2",
    );
    assert!(read(PYAGRUM, &[]).unwrap().notes[0].contains("there are 2 samples"));
    let second = read(PYAGRUM, &[Answer::Sample("1".into())]).unwrap();
    assert_eq!(described(second.content), "A = a0 from 0 to 1; A = a1 from 1 to 2");
    assert!(read(PYAGRUM, &[Answer::Sample("2".into())]).unwrap_err().cause.contains("no sample"));
    check_refusal(&PYAGRUM.replace("0.5,B,b1", "0.5,B,b0"), "started in another", &["0,0,B,b1", "0,0.5,B,b0"]);
}

#[test]
fn exported_evidence_reads_back_whatever_the_names() {
    let names = [
        "<b>\"é\"</b>",
        "=1+1",
        "'=1+1",
        "a_b\\c",
        " a",
        "a",
        "A",
        "x,y;z",
        "two\nlines",
        "\ttab",
        "NA",
        "-",
        "---",
        "-1",
        "1.0",
        "1",
        "# 1",
        "time",
        "state",
        "variable",
        "\"",
        "[0, 1]",
        "\"ctbn-scenario\",",
        "\u{feff}a",
        "a|b",
        "<Markov>",
    ];
    for seed in 0..400 {
        let mut random = Pcg64::seed_from_u64(seed);
        let mut pair = || {
            let first = random.random_range(0..names.len());
            [first, (first + random.random_range(1..names.len())) % names.len()].map(|index| names[index].to_owned())
        };
        let mut draft = present().to_draft();
        for (variable, name) in draft.variables.iter_mut().map(Arc::make_mut).zip(pair()) {
            (variable.name, variable.states) = (name, pair().into());
        }
        let mut end = 0.0;
        let observe = |index: usize| {
            let from = end + if index % 3 == 1 { 0.0 } else { random.random::<f64>() };
            end = from + if index % 3 == 2 { 0.0 } else { random.random::<f64>() };
            Observation::in_state(index / 3 % 2, index % 2, from, end)
        };
        draft.evidence = (0..seed as usize % 9).map(observe).collect();
        assert_eq!(merge_overlaps(&draft.evidence).unwrap().len(), draft.evidence.len());
        let written = Scenario::new(draft).unwrap();
        let table = csv::evidence(&written, written.evidence());
        let read = understand(table.as_bytes(), Some(&written), &[]).expect(&table);
        assert_eq!(scenario(read.content), written, "{table}");
    }
}

fn column(heading: &str, role: &str) -> Answer {
    Answer::Column { heading: heading.into(), role: role.into() }
}

pub const PRINTED: &[&str] = &[
    "  id time variable state sex age arm\n1  1  0.0 A a1 0 50 1\n2  1  1.5 B b0 0 52 1",
    "> head(d)\n  variable state time\n1        A    a1  0.0\n2        B    b0  1.5",
    "#> # A tibble: 2 × 3\n#>   variable state  time\n#>   <chr> <chr> <dbl>\n#> 1 A a1 0\n#> 2 B b0 1.5",
    "   variable  state  time\n     <char> <char> <num>\n1:        A     a1   0.0\n2:        B     b0   1.5",
    "   time  A  B\n0 2024-03-01 08:00:00 a1 NaN\n1 2024-03-01 09:30:00 NaN b0\n\n[2 rows x 3 columns]",
];

#[test]
fn printed_data_frames() {
    check(PRINTED, "A = a1 at 0; B = b0 at 1.5");
    check_refusal("  time A\n0 0 a0\n.. ... ..\n9 5 a1", "leaves rows out", &[".. ... .."]);
    let cut = read("  time A\n  <dbl> <chr>\n1 0 a0\n# ℹ 20 more rows", &[]).unwrap();
    assert!(cut.notes.iter().any(|note| note.contains("20 more rows")), "{:?}", cut.notes);
}

#[test]
fn a_column_can_be_given_its_role() {
    let text = "age,time,Street,who\n1,5,a0,x\n2,6,a1,x\n3,7,a1,y";
    let answers = [column("age", "time"), column("Street", "A"), column("who", "subject")];
    assert_eq!(described(read(text, &answers).unwrap().content), "A = a0 at 1; A = a1 at 2");
    assert_eq!(described(mended("id,age,A\n1,60,a0", 0)), "A = a0 at 60");
    for (answer, words) in
        [(column("aeg", "time"), "no column is named \"aeg\""), (column("t", "colour"), "not \"colour\"")]
    {
        let cause = read("t,A\n1,a0", &[answer]).unwrap_err().cause;
        assert!(cause.contains(words), "{cause}");
    }
}

#[test]
fn subjects_are_never_merged_unseen() {
    let table = |rows: &str| format!("mouse,time,variable,state\n{rows}");
    let restarting = table("1,1,A,a0\n1,2,A,a1\n2,0.5,A,a1\n2,3,A,a0");
    check_refusal(&restarting, "may tell subjects apart", &["2,0.5,A,a1"]);
    assert_eq!(described(mended(&restarting, 0)), "A = a0 at 1; A = a1 at 2");
    assert_eq!(scenario(mended(&restarting, 1)).evidence().len(), 4);
    let sorted = table("2,0.5,A,a1\n1,1,A,a0\n1,2,A,a1\n2,3,A,a0");
    assert_eq!(read(&sorted, &[]).unwrap().offers, [column("mouse", "subject")]);
    assert_eq!(read(&table("1,1,A,a0\n1,2,A,a1"), &[]).unwrap().offers, []);
}

#[test]
fn survivals_istate_is_held_and_its_state_entered() {
    let expected = "A = a0 from 1 to 3; A = a1 from 3 to 8";
    for last in ["censor", "", "(s0)"] {
        let text = format!("id,tstart,tstop,istate,event\n4,1,3,a0,a1\n4,3,8,a1,{last}");
        assert_eq!(described(read(&text, &[Answer::Variable("A".into())]).unwrap().content), expected);
    }
    check(["variable,tstart,tstop,istate,state\nA,1,3,a0,a1"], "A = a0 from 1 to 3; A = a1 at 3");
    assert!(read("variable,tstart,tstop,state\nA,1,3,a0", &[]).unwrap().notes[0].contains("istate"));
}

#[test]
fn rows_can_be_stays() {
    for (text, expected) in [
        ("time,A\n0,a0\n2,a1\n5,a0", "A = a0 from 0 to 2; A = a1 from 2 to 5; A = a0 at 5"),
        ("time,A\n5,a1\n0,a0\n2,a1", "A = a0 from 0 to 2; A = a1 from 2 to 5; A = a1 at 5"),
        ("time,A\n0,a0\n2,\n3,a1\n4,NA", "A = a0 from 0 to 2; A = a1 from 3 to 4"),
        ("time,variable,state\n0,A,a0\n0,B,b0\n2,B,b1", "A = a0 from 0 to 2; B = b0 from 0 to 2; B = b1 at 2"),
    ] {
        let sorted = |text: &str| {
            let mut parts = Vec::from_iter(text.split("; ").map(String::from));
            parts.sort();
            parts
        };
        let found = described(read(text, &[Answer::RowsAreStays(true)]).unwrap().content);
        assert_eq!(sorted(&found), sorted(expected), "{text}");
    }
}

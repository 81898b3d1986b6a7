//! Matrices with named rates, and tables with readings, "one of these" and entries.

use crate::formats::export::{KINDS, csv};
use crate::formats::import::{Answer, Content, Refusal, understand};
use crate::formats::{Document, read_document};
use crate::model::Scenario;

/// The formulas off the diagonal, and then the parameters, in one line.
fn matrix(text: &str, answers: &[Answer]) -> Result<String, Refusal> {
    let Content::Matrix(matrix) = understand(text.as_bytes(), None, answers)?.content else { panic!("{text}") };
    let size = matrix.states.len();
    let cells = (0..size * size)
        .filter(|place| place % (size + 1) != 0)
        .map(|place| matrix.rates.cell(place / size, place % size).text());
    let values = matrix.parameters.iter().map(|own| format!("{} = {}", own.name, own.value));
    Ok(Vec::from_iter(cells.chain(values)).join(", "))
}

#[test]
fn named_rates_bring_their_parameters_along() {
    for text in [
        r"Let $\lambda = 3$ and $\mu=\frac{1}{2}$. \[Q = \begin{pmatrix} -2\lambda & 2\lambda \\ \mu & -\mu \end{pmatrix}\]",
        r"\begin{bmatrix} - 2 \lambda & 2\,\lambda \\ \mu & -q_2 \end{bmatrix}, \quad \lambda = 3, \quad \mu = 0.5",
        "lambda = 3; mu = 0.5;\nQ = [-2*lambda 2*lambda; mu -mu];",
        "lambda <- 3\nmu <- 1/2\nup <- 2 * lambda\nQ <- matrix(c(-up, up, mu, -mu), 2, byrow = TRUE)",
        "λ = 3\nμ = 0.5\nn = 2\nQ = np.zeros((n, n))\nQ[0, 1] = λ * 2\nQ[1, 0] = μ",
        "λ = 3; μ = 0.5\nQ = [-2λ 2λ; μ -μ]",
        "λ = 3, μ = 0.5\n\tup\tdown\nup\t-2λ\t2λ\ndown\tμ\t-μ",
        "Two states,,\n,,\n,up,down\nup,-2λ,2λ\ndown,μ,-μ\nλ = 3; μ = 0.5",
        ",down,up\nup,2λ,-2λ\ndown,-μ,μ\nλ = 3; μ = 0.5",
        "-2λ,2λ\nμ,-μ\nwith λ = 3 per hour and μ = 0.5 per hour.",
    ] {
        let found = matrix(text, &[]).unwrap_or_else(|refusal| panic!("{text}: {refusal}"));
        assert_eq!(found.replace("lambda", "λ").replace("mu", "μ"), "2λ, μ, λ = 3, μ = 0.5", "{text}");
    }
}

#[test]
fn factors_and_fractions_keep_their_grouping() {
    let values = [Answer::Values(vec![("lambda".into(), 2.0), ("μ".into(), 4.0)])];
    let latex = |before: &str, cell: &str, after: &str| {
        format!(r"$Q = {before} \begin{{pmatrix}} 0 & {cell} \\ 1 & 0 \end{{pmatrix}}{after}$")
    };
    for (text, expected) in [
        (latex(r"\lambda", "2", ""), "2λ, λ"),
        (latex(r"2(\lambda + \mu)", "1", ""), "2 (λ + μ), 2 (λ + μ)"),
        (latex("", "3", r"/\mu"), "3 (1/μ), 1/μ"),
        (latex("", r"\frac{\lambda + 1}{2\mu}", ""), "(λ + 1)/(2μ), 1"),
        (latex("", r"\frac{1}{2}\lambda", ""), "0.5λ, 1"),
        (latex("", r"\lambda^{\mu - 1}\sqrt{\mu}", ""), "λ^(μ - 1) sqrt(μ), 1"),
        ("Q = lambda * [0 2; 1 0]".into(), "2λ, λ"),
        ("Q = [0, lambda / (1 + mu); exp(-mu), 0]".into(), "λ/(1 + μ), exp(-μ)"),
    ] {
        let found = matrix(&text, &values).unwrap_or_else(|refusal| panic!("{text}: {refusal}"));
        assert!(found.starts_with(&format!("{expected}, ")), "{text}: {found}");
    }
    for text in [latex(r"\lambda I -", "1", ""), latex("", "1", r" - \lambda I"), latex("P", "1", "")] {
        assert!(matrix(&text, &values).unwrap_err().cause.contains("calculates"), "{text}");
    }
}

#[test]
fn a_name_without_one_plain_value_is_asked_for() {
    let cells = r"\begin{pmatrix} -a & a \\ \mu & -\mu \end{pmatrix}";
    for (text, missing) in [
        (cells.to_owned(), vec!["a", "μ"]),
        (format!(r"$a = 1$, $\mu = 2a$ {cells}"), vec!["μ"]),
        (format!(r"$a = 3$ per 1000, $\mu = 2$ {cells}"), vec![]),
        (format!(r"$a = 1$ or $a = 2$, $1/\mu = 2$ {cells}"), vec!["a", "μ"]),
        (format!(r"$a + \mu = 2$ {cells}"), vec!["a", "μ"]),
        ("Q = [-a a; b -b]".into(), vec!["a", "b"]),
    ] {
        let asked = matrix(&text, &[]).err().map_or(Vec::new(), |refusal| refusal.fixes);
        let expected = Answer::Values(missing.iter().map(|&name| (name.into(), 1.0)).collect());
        assert_eq!(asked, Vec::from_iter((!missing.is_empty()).then_some(expected)), "{text}");
    }
}

#[test]
fn a_name_that_is_given_a_second_number_does_not_stand_for_both() {
    assert_eq!(matrix("k = 2\na = 3 * k\nk = 5\nQ = [0 a; k 0]", &[]).unwrap(), "3 k, 5, k = 2");
    assert!(matrix("k = 2\nfor i = 1:3\nk = k + 1\nend\nQ = [0 k; 1 0]", &[]).is_err());
}

fn diagnosis() -> Document {
    read_document(include_bytes!("../../../../tests/frozen/version-2.json")).unwrap().document
}

fn evidence(text: &str, answers: &[Answer]) -> Result<Scenario, Refusal> {
    let Content::Evidence(found) = understand(text.as_bytes(), Some(&diagnosis().scenario), answers)?.content else {
        panic!("{text}")
    };
    Ok(found.scenario)
}

fn described(text: &str, answers: &[Answer]) -> String {
    let scenario = evidence(text, answers).unwrap();
    Vec::from_iter(scenario.evidence().iter().map(|seen| scenario.network().describe_observation(seen))).join("; ")
}

#[test]
fn tables_hold_readings_alternatives_and_entries() {
    let expected = "Health = well or ill at 1; Test = positive at 1; Health enters dead at 2";
    for either in ["well or ill", "well\u{a0}or\u{a0}ill", "ill|well", "Well & ill"] {
        assert_eq!(described(&format!("time,Health,Test\n1,{either},positive\n2,entered dead,"), &[]), expected);
    }
    let death = [Answer::Entered { variable: "Health".into(), state: "dead".into() }];
    assert_eq!(
        described("time,Health\n3,dead\n1,ill\n2,dead", &death),
        "Health = dead at 3; Health = ill at 1; Health enters dead at 2"
    );
    assert_eq!(described("time,Health\n0,dead", &death), "Health = dead at 0");
    assert_eq!(
        described("time,Health,Test\n1,ill,\n2,ill,negative\n3,dead,", &[Answer::RowsAreStays(true)]),
        "Health = ill from 1 to 3; Test = negative at 2; Health = dead at 3"
    );
    for (text, words) in [
        ("time,Health\n1,well or il", "did you mean \"ill\""),
        ("from,to,Health\n1,2,well or ill", "line 2: Health = well or ill from 1 to 2 lasts"),
        ("from,to,Test\n1,2,positive", "lasts"),
    ] {
        let refusal = evidence(text, &[]).unwrap_err().to_string();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn what_is_exported_reads_back() {
    let document = diagnosis();
    let table = csv::evidence(&document.scenario, document.scenario.evidence());
    assert_eq!(evidence(&table, &[]).unwrap(), document.scenario);

    let Content::Matrix(queue) =
        understand("λ_1 = 3; mu = 1e-7\nQ = [0 λ_1/2; 2*mu+1 0]".as_bytes(), None, &[]).unwrap().content
    else {
        panic!()
    };
    let document = Document { scenario: queue.scenario(None).unwrap(), ..document };
    let latex = (KINDS.iter().find(|kind| kind.name == "latex").unwrap().write)(&document).unwrap();
    assert_eq!(matrix(&latex, &[]).unwrap(), "λ_1/2, 2μ + 1, λ_1 = 3, μ = 0.0000001", "{latex}");
}

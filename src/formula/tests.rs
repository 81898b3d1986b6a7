use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::*;

/// The parameters λ = 3, μ = 4 and `per day` = 0.5, with N in 0 to 3, and A and B each up or down.
struct Example {
    numbers: Vec<String>,
    words: Vec<String>,
}

const PARAMETERS: [&str; 3] = ["λ", "μ", "per day"];
const VALUES: [f64; 3] = [3.0, 4.0, 0.5];

impl Scope for Example {
    fn meaning(&self, name: &str) -> Option<Meaning<'_>> {
        match name {
            "N" => Some(Meaning::Variable(0, &self.numbers)),
            "A" => Some(Meaning::Variable(1, &self.words)),
            "B" => Some(Meaning::Variable(2, &self.words)),
            _ => PARAMETERS.iter().position(|own| *own == names::canonical(name)).map(Meaning::Parameter),
        }
    }

    fn names(&self) -> Vec<&str> {
        PARAMETERS.into_iter().chain(["N", "A", "B"]).collect()
    }
}

fn checked(text: &str) -> Result<Expression, FormulaError> {
    let numbers = ["0", "1", "2", "3"].map(String::from).into();
    let words = ["up", "down", "on hold"].map(String::from).into();
    Ok(Formula::parse(text)?.check(&Example { numbers, words })?.expression)
}

/// N goes from 2 to 3, while A is up and B is down.
fn inputs(parameters: &[f64]) -> Inputs<'_> {
    Inputs { states: &[2, 0, 1], entered: 3, ..Inputs::of(parameters) }
}

fn written(expression: &Expression) -> String {
    expression.written(&PARAMETERS.map(names::quoted_if_awkward))
}

#[test]
fn formulas_mean_what_a_course_means_by_them() {
    for (text, expected) in [
        ("2λ", 6.0),
        (r"lambda + \lambda + λ", 9.0),
        ("3 min(N, 2)", 6.0),
        ("(8 - N) λ", 18.0),
        ("λ(1 + μ)", 15.0),
        ("(2λ + μ)/λ^2", 10.0 / 9.0),
        ("2λ² − µ·2", 10.0),
        ("-2^2 + 2^-1 + 2^3^2", 508.5),
        ("2^N λ", 12.0),
        ("1/2 μ", 2.0),
        ("2e-3 + 1E2", 100.002),
        ("2e^0", 2.0),
        ("ln(e) + sqrt(μ) + abs(-1) + exp(0) + max(1, 5, 2)", 10.0),
        ("(A = down) + (B = down) + (down = B) >= 2", 1.0),
        ("not A = down and B != up", 1.0),
        ("A = B or N' ≠ N + 1", 0.0),
        ("(A = on hold) + (A != \"on hold\")", 1.0),
        ("(N = 2) + (N = 1 + 1) + (N' = 3) + (N = 7)", 3.0),
        ("if(N < 2, 1/0, “per day”)", 0.5),
        ("0.1 + 0.2 = 0.3", 1.0),
        ("1/inf", 0.0),
    ] {
        let value = checked(text).unwrap().evaluate(&inputs(&VALUES));
        assert!((value - expected).abs() < 1e-12, "{text} is {value}");
    }
}

#[test]
fn a_fault_is_marked_and_named() {
    for (text, marked, words) in [
        ("2 * (λ + 1", "(", "not closed"),
        ("λ + * 2", "*", "must come before"),
        ("λ +", "", "missing at the end"),
        ("2 3", "3", "operator"),
        ("1.2.3", "1.2.3", "not a number"),
        ("0,5 λ", ",", "point"),
        ("λ; 1", ";", "no meaning"),
        ("2 \"per dy\"", "\"per dy\"", "did you mean \"per day\""),
        ("A = dwon", "dwon", "did you mean \"down\""),
        ("C = down", "C", "no variable"),
        ("A + 1", "A", "A = up"),
        ("log(2)", "log", "did you mean \"ln\""),
        ("mn(N, 2)", "mn", "no function"),
        ("min(N)", "min(N)", "write min("),
        ("λ'", "λ", "prime"),
        ("0 < N < 2", "0 < N < 2", "do not chain"),
    ] {
        let error = checked(text).unwrap_err();
        assert_eq!(&text[error.span.clone()], marked, "{text}");
        assert!(error.to_string().contains(words), "{text}: {error}");
    }
}

#[test]
fn the_longest_and_deepest_formulas_are_worked_out_and_longer_ones_refused() {
    let chain = "λ+".repeat(MAX_CHARACTERS / 2 - 1) + "λ";
    let nested = |depth: usize| format!("{}1{}", "(".repeat(depth), ")".repeat(depth));
    let expression = checked(&chain).unwrap();
    assert_eq!(expression.evaluate(&inputs(&VALUES)), 3000.0);
    assert_eq!(expression.in_states(&inputs(&VALUES)).derivative(&inputs(&VALUES), 0), 1000.0);
    assert!(written(&expression).starts_with("λ + λ + "));
    assert_eq!(checked(&nested(MAX_DEPTH - 1)), Ok(Expression::Number(1.0)));
    assert_eq!(checked(&format!("{chain}+1")).unwrap_err().cause, Cause::TooLong);
    for text in [nested(MAX_DEPTH), "-".repeat(1000), "2^".repeat(900), "not ".repeat(400)] {
        assert_eq!(checked(&text).unwrap_err().cause, Cause::TooDeep);
    }
}

#[test]
fn rounding_does_not_make_a_rate_negative() {
    let unsigned = |text| checked(text).unwrap().evaluate_unsigned(&inputs(&VALUES));
    assert_eq!(["λ (0.3 - 0.1 N')", "1 - 0.9999 - 0.0001"].map(unsigned), [0.0; 2]);
    assert_eq!(unsigned("0 - 1e-30"), -1e-30);
}

#[test]
fn with_the_states_put_in_a_formula_is_written_as_a_person_would() {
    for (text, expected) in [
        ("min(N, 5) μ", "2μ"),
        ("μ * N * 3", "6μ"),
        ("λ (N < 2) + μ (B = down)", "μ"),
        ("if(A = up, λ + μ, 0) / N", "(λ + μ)/2"),
        ("λ - (μ - N)", "λ - (μ - 2)"),
        ("(λ/μ)^N \"per day\"", "(λ/μ)^2 * \"per day\""),
    ] {
        assert_eq!(written(&checked(text).unwrap().in_states(&inputs(&VALUES))), expected);
    }
}

#[test]
fn a_product_after_a_division_is_pointed_out() {
    let cautions = ["λ/2μ", "λ/(2μ)", "λ/2 * μ", "2λ/μ"].map(|text| Formula::parse(text).unwrap().caution());
    assert_eq!(cautions, [Some("this is read as (λ/2) * μ; use parentheses to divide by μ".into()), None, None, None]);
}

#[test]
fn every_spelling_of_a_letter_is_one_name() {
    let names =
        ["lambda", r"\lambda_{12}", "mu₁", "Gamma", r"\varphi", "µ", "𝜆", "lambdas", "LAMBDA"].map(names::canonical);
    assert_eq!(names, ["λ", "λ_12", "μ1", "Γ", "φ", "μ", "λ", "lambdas", "LAMBDA"]);
}

fn random_formula(random: &mut Pcg64, depth: usize) -> String {
    const LEAVES: [&str; 11] = ["λ", "μ", "\"per day\"", "N", "N'", "(A = up)", "0", "1", "2", "0.5", "1e-7"];
    const FORMS: [&str; 20] = [
        "# + #",
        "# - #",
        "# * #",
        "# / #",
        "(#)(#)",
        "(#)^(#)",
        "-#",
        "(#)",
        "((#) < (#))",
        "((#) = (#))",
        "(# and #)",
        "(# or #)",
        "(not #)",
        "exp(#)",
        "ln(#)",
        "sqrt(#)",
        "abs(#)",
        "min(#, #)",
        "max(#, #, #)",
        "if(#, #, #)",
    ];
    if depth == 0 || random.random_bool(0.2) {
        return LEAVES[random.random_range(0..LEAVES.len())].into();
    }
    let form = FORMS[random.random_range(0..FORMS.len())];
    form.chars().map(|sign| if sign == '#' { random_formula(random, depth - 1) } else { sign.into() }).collect()
}

/// Values at which no random formula has a kink.
const GENERIC: [f64; 3] = [1.372_811, 0.613_907, 2.718_003];

fn is_finite_throughout(expression: &Expression, inputs: &Inputs) -> bool {
    let operands = match expression {
        Expression::Binary(_, operands) => &operands[..],
        Expression::Call(_, arguments) => arguments,
        _ => &[],
    };
    expression.evaluate(inputs).abs() < 1e6 && operands.iter().all(|operand| is_finite_throughout(operand, inputs))
}

#[test]
fn a_formula_keeps_its_value_and_slope_through_simplifying_printing_and_parsing() {
    let random = &mut Pcg64::seed_from_u64(1);
    let at = inputs(&GENERIC);
    let mut compared = 0;
    for _ in 0..ROUNDS {
        let text = random_formula(random, 4);
        let expression = checked(&text).unwrap();
        if !is_finite_throughout(&expression, &at) {
            continue;
        }
        let printed = written(&expression.in_states(&at));
        let again = checked(&printed).unwrap_or_else(|error| panic!("{text} is printed as {printed}: {error}"));
        let value = expression.evaluate(&at);
        assert!((again.evaluate(&at) - value).abs() <= 1e-6 * value.abs().max(1.0), "{text} is printed as {printed}");

        let slope_over = |step: f64| {
            let [above, below] =
                [step, -step].map(|shift| expression.evaluate(&inputs(&[GENERIC[0] + shift, GENERIC[1], GENERIC[2]])));
            (above - below) / (2.0 * step)
        };
        let (slope, scale) = (slope_over(1e-5), slope_over(1e-5).abs().max(1.0));
        if (slope - slope_over(1e-4)).abs() < 1e-5 * scale && slope != 0.0 {
            let derivative = expression.derivative(&at, 0);
            assert!((derivative - slope).abs() < 1e-4 * scale, "{text} has the slope {slope}, not {derivative}");
            compared += 1;
        }
    }
    assert!(compared > ROUNDS / 20, "{compared}");
}

const ROUNDS: usize = 4000;

#[test]
fn any_text_is_a_formula_or_has_a_fault_inside_it() {
    const PIECES: [&str; 44] = [
        "λ", "lambda", "\\", "_", "{", "}", "N", "A", "up", "'", "′", "\"", "“", "”", "(", ")", ",", "min", "if", "P",
        "e", "E", "1", "0", ".", "-", "−", "+", "*", "/", "^", "²", "=", "!", "<", " ", "\n", "and", "not", "é", "𝜆",
        "₁", "\0", "inf",
    ];
    let random = &mut Pcg64::seed_from_u64(2);
    let mut accepted = 0;
    for _ in 0..10 * ROUNDS {
        let text: String =
            (0..random.random_range(0..9)).map(|_| PIECES[random.random_range(0..PIECES.len())]).collect();
        names::run_together(&names::canonical(&text));
        assert!(Formula::parse(&names::quoted_if_awkward(&text)).is_ok(), "{text:?}");
        match checked(&text) {
            Ok(expression) => {
                // Any variable may bear the prime here, so the state entered is one that they all have.
                let at = Inputs { entered: 1, ..inputs(&VALUES) };
                accepted += usize::from(checked(&written(&expression.in_states(&at))).is_ok());
            }
            Err(error) => {
                assert!(text.get(error.span.clone()).is_some() && !error.in_text(&text).is_empty(), "{text:?}")
            }
        }
    }
    assert!(accepted > ROUNDS / 10, "{accepted}");
}

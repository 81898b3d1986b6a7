//! One matrix as code, printouts, formulas and lists of transitions give it.

use super::matrices::{expected, matrix};
use super::*;

/// Each with the names of its states, and words of the one note that it gets, if any.
pub const CODE: &[(&str, &str, &str)] = &[
    ("byRow <- TRUE\nmatrix(data = c(0,.5,.25, 1.5,0,.5, 0,2,0), nrow = 3, byrow = byRow)", "1|2|3", ""),
    ("matrix(byrow = TRUE, nrow = 3, c(0,.5,.25, 1.5,0,.5, 0,2,0))", "1|2|3", ""),
    ("matrix(c(0,.5,.25, 1.5,0,.5, 0,2,0), 3, 3, T)", "1|2|3", ""),
    ("matrix(c(0,.5,.25, 1.5,0,.5, 0,2,0), nr=3L, by=T, dimnames = list(1:3, 1:3))", "1|2|3", ""),
    ("Q <- matrix(c(0,1.5,0, .5,0,2, .25,.5,0), 3)\nfit <- msm(state ~ t, qmatrix = Q, gen.inits = TRUE)", "1|2|3", ""),
    ("Q <- matrix(c(0,1.5,0, .5,0,2, .25,.5,0), 3, byrow = FALSE) # not TRUE\nprint(Q, digits = 2)", "1|2|3", ""),
    ("x <- c(0,.5,.25, 1.5,0,.5, 0,2,0); s <- c('a','b','c')\nq = matrix(x, 3, 3, TRUE, list(s, s))", "a|b|c", ""),
    ("q <- rbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0))\nrownames(q) <- colnames(q) <- c('a','b','c')", "a|b|c", ""),
    ("a <- c(0,.5,.25)\nb <- c(1.5,0,.5)\nc <- c(0,2,0)\nq <- rbind(a, b, c)", "a|b|c", ""),
    ("q <- matrix(0, 3, 3)\nq[1,2] <- .5; q[1,3] <- .25\nq[2,1] <- 1.5; q[2,3] <- .5; q[3,2] <- 2", "1|2|3", ""),
    ("Q = np.zeros((3, 3))\nQ[0,1] = .5; Q[0,2] = .25\nQ[1,0] = 1.5; Q[1,2] = .5; Q[2,1] = 2", "1|2|3", ""),
    ("Q = [0 .5 .25; 1.5 0 .5; 0 7 0];\nQ(3, 2) = 2;\nQ = Q - diag(sum(Q, 2));", "1|2|3", ""),
    ("Q = np.array([[0,.5,.25],[1.5,0,.5],[0,2,0]])\nfor i in range(3):\n    Q[i, i] = -Q[i].sum()", "1|2|3", ""),
    ("lam = .5\nmu = 2\nQ = [-1.5*lam lam lam/2; mu-lam -mu lam; 0 mu -mu]", "1|2|3", ""),
    ("data.frame(a = c(0,1.5,0), b = c(.5,0,2), c = c(.25,.5,0))", "a|b|c", ""),
    ("data.frame(from = c('a','b','c'), c = c(.25,.5,0), a = c(0,1.5,0), b = c(.5,0,2))", "a|b|c", "order of the rows"),
    ("pd.DataFrame({'a': [0,1.5,0], 'b': [.5,0,2], 'c': [.25,.5,0]}, index=['a','b','c'])", "a|b|c", ""),
    ("pd.DataFrame([[0,.5,.25],[1.5,0,.5],[0,2,0]], columns=['a','b','c'])", "a|b|c", ""),
    ("pd.DataFrame.from_dict({'a': [0,.5,.25], 'b': [1.5,0,.5], 'c': [0,2,0]}, orient='index')", "a|b|c", ""),
    ("hcat([0, 1.5, 0], [.5, 0, 2], [.25, .5, 0])", "1|2|3", ""),
    ("Q = [[0, 1.5, 0] [.5, 0, 2] [.25, .5, 0]]", "1|2|3", ""),
    ("np.column_stack(([0, 1.5, 0], [.5, 0, 2], [.25, .5, 0]))", "1|2|3", ""),
    ("np.array([0,.5,.25, 1.5,0,.5, 0,2,0]).reshape(3, 3)", "1|2|3", ""),
    ("reshape([0,1.5,0, .5,0,2, .25,.5,0], 3, 3)", "1|2|3", ""),
    ("structure(c(0,1.5,0, .5,0,2, .25,.5,0), dim = c(3L, 3L), dimnames = list(c('a','b','c'), NULL))", "a|b|c", ""),
    (
        "new('ctmc', states = c('a','b','c'), byrow = FALSE, generator = cbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0)))",
        "a|b|c",
        "",
    ),
    ("[[np.float64(-0.75), np.float64(0.5), np.float64(0.25)], [1.5, -2, 0.5], [0, 2, -2]]", "1|2|3", ""),
    ("sympy.Matrix([[0, Rational(1, 2), .25], [1.5, 0, .5], [0, 2, 0]])", "1|2|3", ""),
    ("The generator is [[0, .5, .25], [1.5, 0, .5], [0, 2, 0]].", "1|2|3", ""),
    ("[0 .5 .25]\n[1.5 0 .5]\n[0 2 0]", "1|2|3", ""),
    ("0.25 * np.array([[0, 2, 1], [6, 0, 2], [0, 8, 0]])", "1|2|3", "scaled"),
    ("Q = [\n0 2 1\n6 0 2\n0 8 0\n] / 4", "1|2|3", "scaled"),
    ("Q = np.array([[0, 2, 1], [6, 0, 2], [0, 8, 0]])\nQ /= 4", "1|2|3", "scaled"),
    ("np.array([[0, 1.5, 0], [.5, 0, 2], [.25, .5, 0]]).T", "1|2|3", "transposed"),
    ("[0 1.5 0; .5 0 2; .25 .5 0]'", "1|2|3", "transposed"),
    ("q <- rbind(c(0,1.5,0), c(.5,0,2), c(.25,.5,0))\nq <- t(q)", "1|2|3", "transposed"),
    ("q <- rbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0))\nmonthly <- q / 12", "1|2|3", "was not run"),
    ("# per 1000\nq <- rbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0))", "1|2|3", "may scale the rates"),
    ("msm(s ~ t, qmatrix = rbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0)))", "1|2|3", "was not run"),
];

pub const PRINTOUTS: &[(&str, &str, &str)] = &[
    ("> Q <- rbind(c(0, .5, .25),\n+   c(1.5, 0, .5),\n+   c(0, 2, 0))\n> rowSums(Q)\n[1] 0.75 2.00 2.00", "1|2|3", ""),
    (">>> Q = np.array([[0, .5, .25],\n...   [1.5, 0, .5],\n...   [0, 2, 0]])", "1|2|3", ""),
    ("In [3]: Q\nOut[3]:\narray([[0, .5, .25],\n   [1.5, 0, .5],\n   [0, 2, 0]])", "1|2|3", ""),
    ("> round(Q * 12, 2)\n    a   b    c\na 0.0 0.5 0.25\nb 1.5 0.0 0.50\nc 0.0 2.0 0.00\n> ", "a|b|c", ""),
    ("Q\n#>     a   b    c\n#> a 0.0 0.5 0.25\n#> b 1.5 0.0 0.50\n#> c 0.0 2.0 0.00", "a|b|c", ""),
    ("##      [,1] [,2] [,3]\n## [1,]  0.0  0.5 0.25\n## [2,]  1.5  0.0 0.50\n## [3,]  0.0  2.0 0.00", "1|2|3", ""),
    ("julia> Q\n3×3 Matrix{Float64}:\n -0.75 0.5 0.25\n 1.5 -2.0 0.5\n 0.0 2.0 -2.0", "1|2|3", ""),
    ("    a   b\na 0.0 0.5\nb 1.5 0.0\nc 0.0 2.0\n     c\na 0.25\nb 0.50\nc 0.00", "a|b|c", ""),
    (
        "     [,1] [,2]\n[1,]  0.0  0.5\n[2,]  1.5  0.0\n[3,]  0.0  2.0\n     [,3]\n[1,] 0.25\n[2,] 0.50\n[3,] 0.00",
        "1|2|3",
        "",
    ),
    (
        "    0    1  \\\n0  0.0  0.5\n1  1.5  0.0\n2  0.0  2.0\n\n      2\n0  0.25\n1  0.50\n2  0.00\n\n[3 rows x 3 columns]",
        "0|1|2",
        "",
    ),
    (
        "    to\nfrom   a   b\n   a 0.0 0.5\n   b 1.5 0.0\n   c 0.0 2.0\n    to\nfrom    c\n   a 0.25\n   b 0.50\n   c 0.00",
        "a|b|c",
        "",
    ),
    (
        ">> Q\n\nQ =\n\n   1.0e+02 *\n\n  Columns 1 through 2\n\n 0 0.005\n 0.015 0\n 0 0.02\n\n  Column 3\n\n 0.0025\n 0.005\n 0",
        "1|2|3",
        "",
    ),
    (
        "  S 1  S 2\nS 1 -0.75 (-0.9,-0.6) 0.5 ( 0.4, 0.6)\nS 2 1.5 (1.0, 2.0) -2 (-3.0,-1.0)\nS 3 0 2 (1.0, 3.0)\n\
         S 3\nS 1 0.25 (0.2, 0.3)\nS 2 0.5 (0.4, 0.6)\nS 3 -2 (-3.0,-1.0)",
        "S 1|S 2|S 3",
        "intervals",
    ),
    (
        "\ta\tb\tc\na\t\t0.5 (0.4–0.6)\t0.25 [0.2; 0.3]\nb\t1.5 ± 0.2\t\t0.5 (0.04)\nc\t0\t2 (1-3)\t",
        "a|b|c",
        "intervals",
    ),
    ("  S 3 S 2 S 1\nS 1 .25 .5 0\nS 2 .5 0 1.5\nS 3 0 2 0", "S 1|S 2|S 3", "order of the rows"),
    ("  state   a   b    c\n1     a 0.0 0.5 0.25\n2     b 1.5 0.0 0.50\n3     c 0.0 2.0 0.00", "a|b|c", ""),
    (
        "# A tibble: 3 × 4\n  from a b c\n  <chr> <dbl> <dbl> <dbl>\n1 a 0 0.5 0.25\n2 b 1.5 0 0.5\n3 c 0 2 0",
        "a|b|c",
        "three digits",
    ),
    ("to   a    b    c\nfrom\na  0.0  0.5  0.25\nb  1.5  0.0  0.50\nc  0.0  2.0  0.00", "a|b|c", ""),
    ("    from\nto   a   b c\n  a 0.0 1.5 0\n  b 0.5 0.0 2\n  c .25 0.5 0", "a|b|c", "transposed"),
    ("to\\from,a,b,c\na,,1.5,0\nb,.5,,2\nc,.25,.5,", "a|b|c", "transposed"),
    ("To \\ From\t1\t2\t3\n1\t\t1.5\t0\n2\t.5\t\t2\n3\t.25\t.5\t", "1|2|3", "transposed"),
    (",from a,from b,from c\nto a,,1.5,0\nto b,.5,,2\nto c,.25,.5,", "a|b|c", "transposed"),
    ("3 x 3 Matrix of class dgeMatrix\n0 .5 .25\n1.5 0 .5\n0 2 0", "1|2|3", ""),
    ("to → from ↓,a,b,c\na,,.5,.25\nb,1.5,,.5\nc,0,2,", "a|b|c", ""),
    (",,To,,\n,,a,b,c\nFrom,a,0,.5,.25\n,b,1.5,0,.5\n,c,0,2,0", "a|b|c", ""),
    (",,From state,,\n,,a,b,c\n,a,0,1.5,0\nTo state,b,.5,0,2\n,c,.25,.5,0", "a|b|c", "transposed"),
    ("      To\n      a b c\n     a 0 .5 .25\nFrom b 1.5 0 .5\n     c 0 2 0", "a|b|c", ""),
    (",a,b,c\na,,50%,25 %\nb,150%,,50%\nc,0%,200%,", "a|b|c", ""),
    ("  a b c\na - 50 % 25 %\nb 150 % - 50 %\nc 0 % 200 % -", "a|b|c", ""),
    ("np.float64(0.0),np.float64(0.5),np.float64(0.25)\n1.5,0,.5\n0,2,0", "1|2|3", ""),
    (
        "Rates per 1,000 person-years\n\ta\tb\tc\na\t\t500\t250\nb\t1500\t\t500\nc\t0\t2000\t",
        "a|b|c",
        "divided by 1,000",
    ),
    ("Rates (% a year)\n,a,b,c\na,,50,25\nb,150,,50\nc,0,200,", "a|b|c", "divided by 100,"),
    ("Rates × 10^-3\n,a,b,c\na,,.5,.25\nb,1.5,,.5\nc,0,2,", "a|b|c", "may scale the rates"),
    ("Q = 0.25 *\n0 2 1\n6 0 2\n0 8 0", "1|2|3", ""),
    (",2,1,0\n2,-.75,.5,.25\n1,1.5,-2,.5\n0,0,2,-2", "2|1|0", ""),
    (",3,2,1\n1,.25,.5,0\n2,.5,0,1.5\n3,0,2,0", "1|2|3", "order of the rows"),
    ("10,20,40\n0,.5,.25\n1.5,0,.5\n0,2,0", "10|20|40", ""),
];

pub const FORMULAS: &[(&str, &str, &str)] = &[
    (
        r"\begin{blockarray}{cccc} & a & b & c \\ \begin{block}{c(ccc)} a&0&.5&.25 \\ b&1.5&0&.5 \\ c&0&2&0 \\ \end{block}\end{blockarray}",
        "a|b|c",
        "",
    ),
    (r"{\displaystyle Q={\begin{pmatrix}0&.5&.25\\1.5&0&.5\\0&2&0\end{pmatrix}}.}", "1|2|3", ""),
    (
        r"With $n = 3$ we get \[ Q = \begin{pmatrix}0&.5&.25\\1.5&0&.5\\0&2&0\end{pmatrix} \text{ yr}^{-1}, \quad t = 2 \]",
        "1|2|3",
        "",
    ),
    (r"Q = \frac{1}{4} \begin{bmatrix} 0&2&1 \\ 6&0&2 \\ 0&8&0 \end{bmatrix}", "1|2|3", "multiplied by 0.25"),
    (
        "$$Q = \\frac14\n\\left(\n\\begin{array}{ccc}0&2&1\\\\6&0&2\\\\0&8&0\\end{array}\\right)$$",
        "1|2|3",
        "multiplied by 0.25",
    ),
    (
        "\\left[\\begin{array}{ccc}0&500&250\\\\1500&0&500\\\\0&2000&0\\end{array}\n\\right] \\times 10^{-3}",
        "1|2|3",
        "0.001",
    ),
    (r"Q = 10^{-2} \cdot \pmatrix{0&50&25 \cr 150&0&50 \cr 0&200&0}", "1|2|3", "0.01"),
    (r"\begin{bmatrix} 0&1.5&0 \\ .5&0&2 \\ .25&.5&0 \end{bmatrix}^{\top}", "1|2|3", "transposed"),
    (r"Q^T = \begin{bmatrix} 0&.5&.25 \\ 1.5&0&.5 \\ 0&2&0 \end{bmatrix}", "1|2|3", "as it stands"),
];

pub const TRANSITIONS: &[(&str, &str, &str)] = &[
    ("from,to,rate\na,b,.5\na,c,.25\nb,a,1.5\nb,c,.5\nc,b,2", "a|b|c", ""),
    ("Rate (1/h);Target;Source;Note\n0,5;b;a;x\n0,25;c;a\n1,5;a;b\n0,5;c;b\n2;b;c", "a|b|c", "\"Note\" was ignored"),
    ("  from to rate\n1    3  2 2\n2    1  2 .5\n3    1  3 .25\n4    2  1 1.5\n5    2  3 .5", "1|2|3", ""),
    ("from,to,rate\n,,1/h\na,b,.5\na,c,.25\nb,a,1.5\nb,c,.5\nc,b,2\nTotal,,4.75", "a|b|c", ""),
    ("a,b,.5\na,c,.25\nb,a,1.5\nb,c,.5\nc,b,2", "a|b|c", "each row was read"),
    ("a -> b: .5\na -> c = .25\nb → a 1.5\nb->c, .5\nc -> b\t2", "a|b|c", ""),
    ("# Transitions (CTMC)\n3 6\n0 1 .5\n0 2 .25\n1 0 1.5 go\n1 2 .5\n2 1 1.5 a\n2 1 .5 b", "0|1|2", ""),
    (
        "Call:\nmsm(formula = state ~ years, data = d, deathexact = 3)\n\nTransition intensities\n    Baseline\n\
         State 1 - State 1 -0.75 (-0.9,-0.6)\nState 1 - State 3 0.25 (0.2, 0.3)\nState 1 - State 2 0.5 (0.4, 0.6)\n\
         State 2 - State 1 1.5 (1.0, 2.0)\nState 2 - State 3 0.5 (0.4, 0.6)\nState 3 - State 2 2 (1.0, 3.0)\n\n\
         -2 * log-likelihood:  39.7",
        "State 1|State 2|State 3",
        "intervals",
    ),
];

#[test]
fn each_gives_the_matrix_and_reports_what_it_did() {
    let misread = [CODE, PRINTOUTS, FORMULAS, TRANSITIONS].concat().into_iter().filter_map(|(text, names, words)| {
        let found =
            read(text, &[]).map(|read| (matrix(read.content), read.notes)).map_err(|refusal| refusal.to_string());
        let says = |notes: &[String]| {
            if words.is_empty() { notes.is_empty() } else { notes.len() == 1 && notes[0].contains(words) }
        };
        let is_right = matches!(&found, Ok((matrix, notes)) if *matrix == (expected(), names.into()) && says(notes));
        (!is_right).then(|| format!("{text}\n{found:?}\n\n"))
    });
    let misread: String = misread.collect();
    assert!(misread.is_empty(), "{misread}");
}

#[test]
fn what_would_change_the_matrix_and_is_not_followed_is_refused() {
    for (text, words) in [
        ("k * np.array([[0, 1], [2, 0]])", "\"k\" is not a number; if k is a parameter"),
        ("expm(rbind(c(0, 1), c(2, 0)))", "calculates"),
        ("1/2 [0 1; 2 0]", "calculates"),
        ("q <- rbind(c(0, 1), c(2, 0))\nq <- solve(q)", "calculates"),
        ("q <- rbind(c(0, 1), c(2, 0))\nq[1, ] <- 0", "calculates"),
        ("q <- rbind(c(0, .1), c(.2, 0))\ndiag(q) <- 1 - rowSums(q)", "calculates"),
        ("q <- rbind(c(0, 1), c(2, 0))\nfor (i in 1:2) { q[i, 1] <- 3 }", "calculates"),
        ("q = [[0, 1], [2, 0]]\nq[0][1] = 3", "calculates"),
        ("q = np.array([[0, 1], [2, 0]])\nif fast:\n    q = q * 2", "calculates"),
        ("q = np.array([[0, 1], [2, 0]])\nnp.multiply(q, 2, out=q)", "calculates"),
        ("matrix(c(0, 1, 2, 0), 2, byrow = flag)", "whether byrow"),
        ("matrix(c(0, 1, 2, 0), nrow = 1)", "square"),
        ("a = [0 1; 2 0]\nb = [0 3; 4 0]", "a second matrix"),
        (r"$$Q = \lambda \begin{pmatrix} 0 & 1 \\ 2 & 0 \end{pmatrix}$$", "if λ is a parameter"),
        (r"\begin{pmatrix} 0 & 1 \\ 2 & 0 \end{pmatrix}^{-1}", "calculates"),
        (r"\begin{pmatrix} 0 & 1 \\ 2 & 0 \end{pmatrix} - I", "calculates"),
        ("from,to,rate\na,b,1\nb,a,2\na,b,3", "listed twice"),
        ("3 4\n0 1 1.5\n1 2 3", "promises 4"),
        ("from,to,n\na,b,10\nb,a,20", "counts"),
        (",a,b\na,130,20\nb,46,134", "counts"),
        ("    to\nfrom   1  2  3\n   1 130 20  4\n   2  46 13  5", "counts"),
        (",a,b\na,90,10\nb,30,70", "probabilities"),
        (",a,b\na,90%,10%\nb,30%,70%", "probabilities"),
        ("\t2\t1\t0\n2\t\t.2\t0\n1\t.1\t\t.3\n0\t0\t.1\t", "could be the states' names"),
    ] {
        let refusal = read(text, &[]).expect_err(text);
        assert!(refusal.cause.contains(words), "{text}\n{refusal}");
    }
}

#[test]
fn code_that_would_fill_the_memory_or_the_stack_is_refused() {
    let doubling = format!("a = [1, 2]\n{}", "a = c(a, a)\n".repeat(60));
    let nested = format!("a = [1, 2]\n{}", "a = [a, 1]\n".repeat(50_000));
    let [deep, long] =
        [format!("{}1, 2{}", "[".repeat(50_000), "]".repeat(50_000)), format!("[1, 2{}]", "+1".repeat(50_000))];
    for text in [doubling, nested, deep, long, format!("[1, {}2]", "-".repeat(50_000)), "zeros(1e9, 1e9)".into()] {
        assert!(read(&text, &[]).is_err());
    }
}

#[test]
fn two_spellings_of_a_state_in_a_list_are_pointed_out() {
    for other in ["Café", "café.", "cafe\u{301}", "ｃａｆé"] {
        let notes = read(&format!("from,to,rate\ncafé,bar,3\nbar,{other},2"), &[]).unwrap().notes;
        assert!(notes.len() == 1 && notes[0].contains("were read as two states"), "{other}: {notes:?}");
    }
}

#[test]
fn a_jump_chain_opens_with_a_warning() {
    let Understood { content, notes, .. } = read("0 .25 .75\n.33 0 .67\n0 0 0", &[]).unwrap();
    assert_eq!(matrix(content).0[0], [-1.0, 0.25, 0.75]);
    assert!(notes[0].contains("jump chain's probabilities"), "{notes:?}");
}

#[test]
fn probabilities_over_a_time_give_the_rates_that_they_came_from() {
    // A cycle at rate 1 has P(t) = (1 + 2·e^{−3t/2}·cos(√3·t/2 − 2πk/3)) / 3 at k steps onward.
    for time in [0.01, 0.5, 3.0_f64] {
        let turn = |steps: usize| 3_f64.sqrt() * time / 2.0 - std::f64::consts::TAU * steps as f64 / 3.0;
        let entry = |steps: usize| ((1.0 + 2.0 * (-1.5 * time).exp() * turn(steps % 3).cos()) / 3.0).to_string();
        let text = [0, 1, 2].map(|from| [0, 1, 2].map(|to| entry(3 + to - from)).join(" ")).join("\n");
        let Understood { content, notes, .. } = read(&text, &[Answer::ProbabilitiesOver(time)]).unwrap();
        let rates = matrix(content).0.concat();
        let cycle = [-1.0, 1.0, 0.0, 0.0, -1.0, 1.0, 1.0, 0.0, -1.0];
        assert!(rates.iter().zip(cycle).all(|(a, b)| (a - b).abs() < 1e-9) && notes.is_empty(), "{rates:?} {notes:?}");
    }
    for text in ["50 50\n0 100", "50% 50%\n0% 100%", ",a,b\na,,.5\nb,0,0"] {
        let rate = matrix(read(text, &[Answer::ProbabilitiesOver(2.0)]).unwrap().content).0[0][1];
        assert!((rate - 2_f64.ln() / 2.0).abs() < 1e-11, "{text}");
    }
    assert!((matrix(mended(".5 .5\n0 1", 0)).0[0][1] - 2_f64.ln()).abs() < 1e-11);
}

#[test]
fn probabilities_that_no_rates_give_are_refused_with_the_distance_to_the_nearest() {
    let over = Answer::ProbabilitiesOver(1.0);
    for (text, words) in [
        (".5 .5 0\n0 .5 .5\n0 0 1", "negative rate"),
        (".2 .8\n.8 .2", "no real logarithm"),
        (".5 .5\n.5 .5", "no real"),
    ] {
        let refusal = read(text, std::slice::from_ref(&over)).unwrap_err();
        assert!(refusal.cause.contains(words) && refusal.cause.contains("off by up to 0."), "{refusal}");
        let Understood { notes, .. } = read(text, &[over.clone(), refusal.fixes[0].clone()]).unwrap();
        assert!(notes[0].contains("the nearest was taken"), "{notes:?}");
    }
    assert!(read(".5 .5\n0 1", &[Answer::ProbabilitiesOver(0.0)]).unwrap_err().cause.contains("positive time"));
    assert_eq!(read(".5 0\n.5 1", &[over]).unwrap_err().fixes, [Answer::Transpose]);
}

use super::*;

pub fn matrix(content: Content) -> (Vec<Vec<f64>>, String) {
    let Content::Matrix(Matrix { states, rates, .. }) = content else { panic!("not a matrix: {content:?}") };
    ((0..states.len()).map(|from| rates.row(from).to_vec()).collect(), states.join("|"))
}

pub fn expected() -> Vec<Vec<f64>> {
    vec![vec![-0.75, 0.5, 0.25], vec![1.5, -2.0, 0.5], vec![0.0, 2.0, -2.0]]
}

pub const UNNAMED: &[&str] = &[
    "-0.75,0.5,0.25\n1.5,-2,0.5\n0,2,-2",
    "-0.75, 0.5, 0.25,\r1.5, -2, 0.5,\r0, 2, -2,\r",
    "\t0,5\t0,25\r\n1,5\t\t0,5\r\n0\t2\t\r\n",
    "sep=;\n0;1/2;1/4\n\n1,500;0;0,500\n;;\n0;2;0",
    "\"−0,75\",\"0,5\",\"0,25\"\n\"1,5\",−2,\"0,5\"\n0,2,−2",
    "Table 1\n  -0,75   0,5  0,25\n   1,5   -2    0,5\n   0      2   -2\nRates are per year",
    ",,,,\n,-,0.5,0.25,\n,1.5,-,0.5,\n,0,2,-,",
    "# saved by numpy\n-7.5e-01 5.0e-01 2.5e-01\n1.5e+00 -2.0e+00 5.0e-01\n0.0e+00 2.0e+00 -2.0e+00",
    "[[-0.75  0.5\n   0.25]\n [ 1.5  -2.    0.5 ]\n [ 0.    2.   -2.  ]]",
    "Out[7]:\narray([[-0.75, 0.5, 0.25],\n  [1.5, -2., 0.5],\n  [0., 2., -2.]], dtype=float32)",
    "import numpy as np\nn = 4\nQ = np.array([\n  [0, 1 / 2, 1/4],  # 1 -> 2\n  [1.5, 0, .5],\n  [0, 2, 0],\n])",
    "{{-3/4, 1/2, 1/4}, {3/2, -2, 1/2}, {0, 2, -2}}",
    "Q = [-0.75 0.5 ...\n 0.25; 1.5, -2, 0.5 % the second\n 0 2 -2];",
    "Q =\n\n   1.0e+03 *\n\n  -0.00075 0.0005 0.00025\n 0.0015 -0.002 0.0005\n 0 0.002 -0.002",
    "q <- rbind(c(0, 0.5, 0.25),\n  c(1.5, 0, 0.5),\n  c(0, 2, 0))\ndiag(q) <- -rowSums(q)",
    "cbind(c(0, 1.5, 0), c(0.5, 0, 2), c(0.25, 0.5, 0))",
    "matrix(c(0, 0.5, 0.25,\n 1.5, 0, 0.5,\n 0, 2, 0), nrow = 3, byrow = TRUE)",
    "matrix(c(0, 1.5, 0, 0.5, 0, 2, 0.25, 0.5, 0), 3, 3)",
    "      [,1] [,2] [,3]\n[1,] -0.75  0.5 0.25\n[2,]  1.50 -2.0 0.50\n[3,]  0.00  2.0 -2.00",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,0.5,0.25\n\"2\",1.5,0,0.5\n\"3\",0,2,0",
    r"$$Q_1 = \begin{pmatrix} -\frac34 & \tfrac{1}{2} & 2.5 \times 10^{-1} \\[2pt] 1{,}5 & -2 & .5 \\ 0 & 2 & \cdot \\ \end{pmatrix}$$",
    "\\left[\\begin{array}{rr|r}\n-0.75 & 0.5 & 0.25 \\\\ % one\n\\hline 1.5 & -2 & 0.5 \\\\\n0 & \\phantom{-}2 & -2\n\\end{array}\\right]",
];

pub const NAMED: &[(&str, &str)] = &[
    ("Raten;;;\r\n;;;\r\n;gut;müde;krank\r\ngut;;0,5;0,25\r\nmüde;1,5;;0,5\r\nkrank;0;2;\r\n", "gut|müde|krank"),
    ("state,a,b,c\na,0,.5,.25\nb,1.5,0,.5\nc,0,2,0\nTotal,1.5,2.5,.75", "a|b|c"),
    ("\ta\tb\tc\tRow sum\na\t-.75\t.5\t.25\t0\nb\t1.5\t-2\t.5\t0\nc\t0\t2\t-2\t0", "a|b|c"),
    ("none at all,partial,total\n0,.5,.25\n1.5,0,.5\n0,2,0", "none at all|partial|total"),
    ("a,b,c\n0,.5,.25\n1.5,0,.5\n0,2,0", "a|b|c"),
    ("c,b,a,\n.25,.5,0,a\n.5,0,1.5,b\n0,2,0,c", "a|b|c"),
    (",a,b,c,Remarks\na,0,.5,.25,checked\nb,1.5,0,.5,\nc,0,2,0,a guess", "a|b|c"),
    ("a,0,.5,.25\nb,1.5,0,.5\nc,0,2,0", "a|b|c"),
    ("from/to,C,a,b\na,.25,0,.5\nb,.5,1.5,0\nc,0,0,2", "a|b|c"),
    ("state,start,inf,end\nstart,0,.5,.25\ninf,1.5,0,.5\nend,0,2,0", "start|inf|end"),
    (",0,1,2\n0,0,.5,.25\n1,1.5,0,.5\n2,0,2,0", "0|1|2"),
    ("0,1,2\n0,.5,.25\n1.5,0,.5\n0,2,0", "0|1|2"),
    ("     0    1     2\n0  0.0  0.5  0.25\n1  1.5  0.0  0.50\n2  0.0  2.0  0.00", "0|1|2"),
    ("to,10,20,30\n10,,.5,.25\n20,1.5,,.5\n30,0,2,", "10|20|30"),
    ("  State 1 State 2 State 3\nState 1 0 .5 .25\nState 2 1.5 0 .5\nState 3 0 2 0", "State 1|State 2|State 3"),
    (
        "| | a | b b | c |\n|---|--:|---|---|\n| a | 0 | .5 | .25 |\n| b b | 1.5 | 0 | .5 |\n| c | 0 | 2 | 0 |",
        "a|b b|c",
    ),
    (",\"[0,1]\",\"(1,2]\",z\n\"[0,1]\",0,.5,.25\n\"(1,2]\",1.5,0,.5\nz,0,2,0", "[0,1]|(1,2]|z"),
    (
        ",'=1+1,\"<b>\"\"é\"\"</b>\",a_b\\c\n'=1+1,0,.5,.25\n\"<b>\"\"é\"\"</b>\",1.5,0,.5\na_b\\c,0,2,0",
        "=1+1|<b>\"é\"</b>|a_b\\c",
    ),
    ("rbind(a = c(0, .5, .25), b = c(1.5, 0, .5), \"c c\" = c(0, 2, 0))", "a|b|c c"),
    ("q <- rbind(c(0,.5,.25), c(1.5,0,.5), c(0,2,0))\nrownames(q) <- c(\"a\", \"b\", \"c\")", "a|b|c"),
    (
        r"\begin{tabular}{lrrr} \toprule & a\_1 & b & \text{c} \\ \midrule a\_1 & 0 & .5 & .25 \\ b & $1.5$ & 0 & .5 \\ c & 0 & 2 & 0 \\ \bottomrule \end{tabular}",
        "a_1|b|c",
    ),
    (r"\bordermatrix{ & a & b & c \cr a & 0 & .5 & .25 \cr b & 1.5 & 0 & .5 \cr c & 0 & 2 & 0}", "a|b|c"),
];

#[test]
fn one_matrix_in_many_spellings() {
    let spellings = UNNAMED.iter().map(|&text| (text, "1|2|3")).chain(NAMED.iter().copied());
    let misread = spellings.filter_map(|(text, names)| {
        let found = read(text, &[]).map(|understood| matrix(understood.content)).map_err(|refusal| refusal.to_string());
        (found != Ok((expected(), names.into()))).then(|| format!("{text}\n{found:?}\n\n"))
    });
    assert_eq!(misread.collect::<String>(), "");
}

#[test]
fn a_row_with_few_numbers_is_no_title() {
    for text in ["\tup\tdown\nup\t\t0,5\ndown\t0\t", "up,,0.5\ndown,0,"] {
        let expected = (vec![vec![-0.5, 0.5], vec![0.0, 0.0]], "up|down".into());
        assert_eq!(matrix(read(text, &[]).unwrap().content), expected);
    }
    assert_eq!(matrix(mended(",up,down\nup,,0.5\ndown,,", 0)).0, [[-0.5, 0.5], [0.0, 0.0]]);
}

#[test]
fn a_rounded_diagonal_is_derived_with_a_note() {
    let Understood { content, notes, .. } = read("-0.33 0.333\n1 -1", &[]).unwrap();
    assert_eq!(matrix(content).0[0], [-0.333, 0.333]);
    assert!(notes[0].contains("row 1 (1) sums to 0.003"));
}

#[test]
fn each_mistake_is_named_and_pointed_at() {
    check_refusal("0.9 0.1\n0.3 0.7", "probabilities", &[]);
    check_refusal("0.9 0.3\n0.1 0.7", "probabilities", &[]);
    check_refusal("-1 1\n2 -3", "line 2: row 2 (2) sums to -1", &["2 -3"]);
    check_refusal(",a,b\r\na,1,-1\r\nb,2,-2", "line 2: row 1, column 2 (a → b): a rate cannot be negative", &["-1"]);
    check_refusal("-1 1\n2 x", "row 2, column 2", &["x"]);
    check_refusal("-1,1\nx,-2", "row 2, column 1", &["x"]);
    check_refusal(",a,b\na,-1,x\nb,2,-2", "row 1, column 2", &["x"]);
    check_refusal("-1,1\ninf,-2", "finite", &["inf"]);
    check_refusal("[[0, nan], [1, 0]]", "finite", &["nan"]);
    check_refusal("0,1,2\n3,0,4,5\n6,7,0", "square", &["3,0,4,5"]);
    check_refusal("[[0, 1], [2, 0, 3]]", "row 2 has 3 entries", &["2, 0, 3"]);
    check_refusal(",a,a\na,0,1\na,1,0", "two states are named \"a\"", &["a,0,1"]);
    check_refusal(",b,x\na,0,1\nb,1,0", "no column of that name", &["a"]);
    check_refusal("[[0, 1, ..., 2], [2, 0, ..., 3]]", "leaves entries out", &["..."]);
    check_refusal(r"\begin{bmatrix} 0 & \lambda \\ 1 & 0 \end{bmatrix}", "not a number", &[r"\lambda"]);
    check_refusal(r"\begin{bmatrix} 0 & 1\frac12 \\ 1 & 0 \end{bmatrix}", "not a number", &[r"1\frac12"]);
}

#[test]
fn the_fixes_on_offer_mend_it() {
    let first_row = |text: &str, fix: usize| matrix(mended(text, fix)).0.remove(0);
    assert_eq!(first_row("-1,2\n1,-2", 0), [-1.0, 1.0]);
    assert_eq!(first_row(",a,b,c\na,,3,\nb,,,1\nc,,,", 0), [-3.0, 3.0, 0.0]);
    assert_eq!([0, 1].map(|fix| first_row("0\t1,500\n2\t0", fix)[1]), [1.5, 1500.0]);
    assert_eq!([0, 1].map(|fix| first_row("0;1.500\n2,5;0", fix)[1]), [1500.0, 1.5]);
    assert_eq!([0, 1].map(|fix| first_row(",1,2\n1,,5\n2,6,", fix)), [vec![-5.0, 5.0], vec![-3.0, 1.0, 2.0]]);
}

#[test]
fn a_block_keeps_its_shape_and_its_blanks() {
    assert_eq!(block("7\t\t1/2\n"), Some(vec![vec![Some(7.0), None, Some(0.5)]]));
    assert_eq!(block("1\n0,5"), Some(vec![vec![Some(1.0)], vec![Some(0.5)]]));
    assert_eq!(block("a,b\n0,1\n1,0"), None);
}

#[test]
fn one_number_with_both_marks_settles_the_others() {
    for text in ["0\t1,200.5\n3,000\t0", "0;1.200,5\n3.000;0"] {
        assert_eq!(matrix(read(text, &[]).unwrap().content).0, [[-1200.5, 1200.5], [3000.0, -3000.0]]);
    }
}

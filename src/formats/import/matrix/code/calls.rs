//! The functions that build a matrix, with their arguments matched by name and then by position.

use super::values::{Entry, MatrixValue, Value, calculates};
use crate::formats::import::answer::is_among;
use crate::formats::import::matrix::grid::span_of;
use crate::formats::import::refusal::{Refusal, Span};
use crate::formats::import::rows::Cell;
use crate::model::limits;

/// Functions that leave the numbers of their argument as they are.
const WRAPPERS: &str = "array asarray asmatrix mat tensor as.matrix as.data.frame as.numeric print disp display \
                        sparse full csr_matrix csc_matrix MatrixForm N Float64 float float32 float64 int int32 int64 \
                        double Decimal copy astype to_numpy values tolist";
/// A method's name starts with its dot.
const PYTHON_PREFIXES: [&str; 11] =
    [".", "np.", "numpy.", "jnp.", "pd.", "pandas.", "torch.", "sp.", "scipy.", "sympy.", "sparse."];
/// Arguments that change no number.
const HARMLESS: &str = "dtype copy ndmin stringsAsFactors check.names deparse.level sparse class name digits";

pub struct Call<'a> {
    /// The function's name with any package, as in `np.array`.
    pub name: String,
    pub arguments: Vec<Entry<'a>>,
    pub span: Span,
}

impl<'a> Call<'a> {
    /// What the call comes to, or `None` if the function is unknown. The arguments that it knows are taken out.
    pub fn evaluate(&mut self) -> Option<Value<'a>> {
        let whole = self.name.clone();
        let is_python = PYTHON_PREFIXES.iter().any(|prefix| whole.starts_with(prefix));
        let name = whole.rsplit(if is_python { '.' } else { ':' }).next()?;
        // A row or an entry may have any name.
        let is_harmless = |entry: &Entry| {
            entry.name.as_ref().is_some_and(|own| is_among(&own.text, HARMLESS)) && entry.value.numbers().is_none()
        };
        self.arguments.retain(|entry| name == "c" || !is_harmless(entry));
        let mut value = match name {
            "c" => concatenated(std::mem::take(&mut self.arguments)),
            "list" if !is_python => Value::List(std::mem::take(&mut self.arguments)),
            "Fraction" | "Rational" => {
                let [numerator, denominator] = self.take(["numerator", "denominator"]).map(|part| part?.number());
                Value::computed(numerator? / denominator?, &self.span)
            }
            "zeros" => {
                let [rows, columns] = self.take(["shape", "columns"]);
                self.zeros(rows?, columns)?
            }
            "matrix" | "Matrix" if !is_python => self.r_matrix()?,
            "array" if !is_python && self.arguments.len() > 1 => self.r_array()?,
            "structure" => self.r_structure()?,
            "reshape" => self.reshape(is_python)?,
            "rbind" | "vcat" | "vertcat" | "vstack" | "row_stack" => self.bound()?.into_value(),
            "cbind" | "hcat" | "horzcat" | "column_stack" => self.bound()?.swapped(),
            "DataFrame" | "from_dict" if is_python => self.pandas_frame()?,
            "data.frame" | "tibble" | "data.table" | "DataFrame" => self.r_frame()?,
            "ContinuousMarkovProcess" => self.arguments.pop()?.value.settled(),
            "new" => self.r_markov_chain()?,
            "t" | "T" | "transpose" | "Transpose" | "permutedims" => self.matrix("x")?.transposed(),
            _ if is_among(name, WRAPPERS) || is_among(name, "matrix Matrix") => {
                let [value] = self.take(["object"]);
                self.arguments.retain(|argument| argument.name.is_some());
                value?.settled()
            }
            _ => return None,
        };
        if let Value::Matrix(found) = &mut value {
            let is_r = is_among(name, "matrix rbind cbind data.frame vcat hcat");
            found.first_index = if is_python { Some(0) } else { is_r.then_some(1).or(found.first_index) };
        }
        Some(value)
    }

    /// Takes these parameters out of the arguments. As in R, the start of a name will do.
    fn take<const N: usize>(&mut self, parameters: [&str; N]) -> [Option<Value<'a>>; N] {
        let mut take_first = |fits: &dyn Fn(Option<&str>) -> bool| {
            let index = self.arguments.iter().position(|entry| fits(entry.name.as_ref().map(|name| &*name.text)))?;
            Some(self.arguments.remove(index).value)
        };
        let by_name = parameters.map(|parameter| {
            take_first(&|name| name == Some(parameter)).or_else(|| {
                let is_only = |name: &str| parameters.iter().filter(|other| other.starts_with(name)).eq([&parameter]);
                take_first(&|name| name.is_some_and(is_only))
            })
        });
        by_name.map(|value| value.or_else(|| take_first(&|name| name.is_none())))
    }

    fn take_named(&mut self, names: &str) -> Option<Value<'a>> {
        let is_named = |entry: &Entry| entry.name.as_ref().is_some_and(|name| is_among(&name.text, names));
        Some(self.arguments.remove(self.arguments.iter().position(is_named)?).value)
    }

    fn matrix(&mut self, parameter: &str) -> Option<MatrixValue<'a>> {
        let [value] = self.take([parameter]);
        let Value::Matrix(found) = value?.settled() else { return None };
        Some(*found)
    }

    fn zeros(&self, rows: Value, columns: Option<Value>) -> Option<Value<'a>> {
        let shape = match rows {
            Value::List(shape) if shape.len() == 2 => [shape[0].value.number()?, shape[1].value.number()?],
            _ if columns.is_none() && self.name != "zeros" => return None,
            _ => [rows.number()?, columns.unwrap_or(rows).number()?],
        };
        self.constant(&Cell { text: "0".into(), span: self.span.clone() }, shape)
    }

    fn constant(&self, cell: &Cell<'a>, [rows, columns]: [f64; 2]) -> Option<Value<'a>> {
        let size = (rows == columns && rows > 1.0).then_some(rows as usize)?;
        Some(match limits::check_states(size) {
            Ok(()) => MatrixValue::new(vec![vec![cell.clone(); size]; size]).into_value(),
            Err(cause) => Value::refused(Refusal::at(&self.span, cause)),
        })
    }

    /// R's `matrix` fills its columns first, unless `byrow` says otherwise.
    fn r_matrix(&mut self) -> Option<Value<'a>> {
        let [data, rows, columns, by_row, names] = self.take(["data", "nrow", "ncol", "byrow", "dimnames"]);
        let shape = [rows, columns].map(|size| size.and_then(|size| size.number()));
        let value = match data.unwrap_or(Value::computed(0.0, &self.span)).settled() {
            Value::Scalar(cell) if cell.is_missing() || cell.text == "0" => {
                self.constant(&cell, [shape[0]?, shape[1]?])?
            }
            data @ Value::List(_) => match by_row.map_or(Some(false), |by_row| by_row.truth()) {
                Some(by_row) => filled(data.cells()?, shape, by_row),
                None => {
                    Value::refused(Refusal::at(&self.span, "the text does not show whether byrow is TRUE or FALSE"))
                }
            },
            matrix @ Value::Matrix(_) if by_row.is_none() => matrix,
            Value::Matrix(_) => Value::refused(calculates(&self.span)),
            _ => return None,
        };
        Some(with_dimnames(value, names))
    }

    fn r_array(&mut self) -> Option<Value<'a>> {
        let [data, shape, names] = self.take(["data", "dim", "dimnames"]);
        let data = data?.settled();
        let Some(entries) = data.numbers() else { return Some(data) };
        Some(with_dimnames(filled(entries, shape_of(shape), false), names))
    }

    /// What R's `dput` writes for a matrix or a data frame.
    fn r_structure(&mut self) -> Option<Value<'a>> {
        let shape = self.take_named("dim .Dim");
        let names = self.take_named("dimnames .Dimnames");
        let [data] = self.take([".Data"]);
        match data? {
            Value::List(columns) if shape.is_none() => {
                self.arguments.extend(columns);
                self.r_frame()
            }
            data => Some(with_dimnames(filled(data.cells()?, shape_of(shape), false), names)),
        }
    }

    /// NumPy fills rows first, and MATLAB and Julia columns.
    fn reshape(&mut self, is_python: bool) -> Option<Value<'a>> {
        let order = self.take_named("order");
        let [data, rows, columns] = self.take(["a", "shape", "columns"]);
        let entries = match data? {
            Value::Matrix(found) if is_python && order.is_none() && !found.grid.is_scaled() => found.grid.rows.concat(),
            Value::Matrix(_) => return Some(Value::refused(calculates(&self.span))),
            data => data.numbers()?,
        };
        let shape = match columns {
            Some(columns) => [rows?.number(), columns.number()],
            None => shape_of(rows),
        };
        let by_row = is_python && order.is_none_or(|order| order.cell().is_some_and(|order| order.text == "C"));
        Some(filled(entries, shape, by_row))
    }

    /// The matrix whose rows are the arguments, or the entries of the only one.
    fn bound(&mut self) -> Option<MatrixValue<'a>> {
        let found = match &self.arguments[..] {
            [Entry { value: Value::List(rows), .. }] => MatrixValue::of_rows(rows)?,
            rows => MatrixValue::of_rows(rows)?,
        };
        self.arguments.clear();
        Some(found)
    }

    /// Each argument is a column. One of text names the rows.
    fn r_frame(&mut self) -> Option<Value<'a>> {
        let mut labels = self.take_named("row.names").and_then(|names| names.texts());
        if let Some(index) = self.arguments.iter().position(|column| column.value.texts().is_some()) {
            labels = self.arguments.remove(index).value.texts();
        }
        let value = match &self.arguments[..] {
            [Entry { value: Value::Matrix(_), .. }] => self.arguments.remove(0).value,
            _ => self.bound()?.swapped(),
        };
        Some(with_names(value, [labels, None]))
    }

    /// A dictionary holds columns, and a list rows.
    fn pandas_frame(&mut self) -> Option<Value<'a>> {
        let orient = self.take_named("orient");
        let [data, index, columns] = self.take(["data", "index", "columns"]);
        let data = data?;
        let is_dictionary = matches!(&data, Value::List(entries) if entries.iter().all(|entry| entry.name.is_some()));
        let is_by_row =
            !is_dictionary || orient.is_some_and(|orient| orient.cell().is_some_and(|cell| cell.text == "index"));
        let Value::Matrix(found) = data.settled() else { return None };
        let value = if is_by_row { Value::Matrix(found) } else { found.swapped() };
        // Where the data have names of their own, pandas picks by these instead of renaming.
        let columns = columns.filter(|_| !is_dictionary || is_by_row);
        Some(with_names(value, [index, columns].map(|names| names?.cells())))
    }

    /// `new("ctmc", …)` of R's markovchain package, where `byrow = FALSE` says that a column holds the rates out of a state.
    fn r_markov_chain(&mut self) -> Option<Value<'a>> {
        let Value::Matrix(found) = self.take_named("generator transitionMatrix")? else { return None };
        let states = self.take_named("states").and_then(|states| states.cells());
        let value = match self.take_named("byrow").map_or(Some(true), |by_row| by_row.truth()) {
            Some(true) => Value::Matrix(found),
            Some(false) => found.swapped(),
            None => Value::refused(calculates(&self.span)),
        };
        self.arguments.clear();
        Some(with_names(value, [states, None]))
    }
}

fn concatenated(arguments: Vec<Entry>) -> Value {
    let mut entries = Vec::new();
    for argument in arguments {
        match argument.value {
            Value::List(more) => entries.extend(more),
            _ => entries.push(argument),
        }
    }
    Value::List(entries)
}

fn shape_of(shape: Option<Value>) -> [Option<f64>; 2] {
    let Some(Value::List(sizes)) = shape else { return [None; 2] };
    [0, 1].map(|axis| sizes.get(axis)?.value.number())
}

/// The square matrix of these entries. A size of −1 is NumPy's way to leave one open.
pub fn filled<'a>(entries: Vec<Cell<'a>>, shape: [Option<f64>; 2], by_row: bool) -> Value<'a> {
    let size = entries.len().isqrt();
    if size == 0
        || size * size != entries.len()
        || shape.iter().flatten().any(|&given| given != size as f64 && given != -1.0)
    {
        let cause = format!("a rate matrix is square, and {} entries in this shape do not fill one", entries.len());
        return Value::refused(Refusal::at(&span_of(&entries), cause));
    }
    let found = MatrixValue::new(entries.chunks(size).map(<[Cell]>::to_vec).collect());
    if by_row { found.into_value() } else { found.swapped() }
}

/// Gives a matrix the two lists of names in R's `dimnames`.
pub fn with_dimnames<'a>(value: Value<'a>, names: Option<Value<'a>>) -> Value<'a> {
    let Some(Value::List(sides)) = names else { return value };
    with_names(value, [0, 1].map(|side| sides.get(side)?.value.cells()))
}

/// Gives a matrix the names of its rows and of its columns, where they are known and of the right number.
pub fn with_names<'a>(mut value: Value<'a>, names: [Option<Vec<Cell<'a>>>; 2]) -> Value<'a> {
    if let Value::Matrix(found) = &mut value {
        let size = found.grid.rows.len();
        for (side, names) in [&mut found.grid.labels, &mut found.grid.header].into_iter().zip(names) {
            if let Some(names) = names.filter(|names| names.len() == size) {
                *side = names;
            }
        }
    }
    value
}

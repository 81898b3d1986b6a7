//! LaTeX to MathML. The converter writes text, of which only known elements and attributes are taken into the tree.

use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, ParserError, RenderConfig, Storage, push_mathml};

use super::markup::{Builder, Element, MarkupError, Node};

const MAX_BYTES: usize = 2000;
/// A macro can take for ever to expand.
const DEFINITIONS: [&str; 6] = ["def", "let", "futurelet", "newcommand", "renewcommand", "providecommand"];

const TAGS: [&str; 19] = [
    "math",
    "mrow",
    "mi",
    "mn",
    "mo",
    "mtext",
    "mspace",
    "mfrac",
    "msqrt",
    "mroot",
    "msub",
    "msup",
    "msubsup",
    "munder",
    "mover",
    "munderover",
    "mtable",
    "mtr",
    "mtd",
];
const ATTRIBUTES: [&str; 13] = [
    "display",
    "displaystyle",
    "scriptlevel",
    "mathvariant",
    "stretchy",
    "symmetric",
    "minsize",
    "maxsize",
    "movablelimits",
    "linethickness",
    "accent",
    "width",
    "height",
];
/// The converter's classes that `prose.css` draws: alignment, rules between rows, and the stroke of `\not`.
const CLASS_STARTS: [&str; 2] = ["menv-", NEGATED];
const NEGATED: &str = "mop-negated";
/// What the converter writes for colours, boxes and negative spaces.
const STYLES: [&str; 5] = ["color", "background-color", "border", "margin-left", "height"];
const ENTITIES: [(&str, &str); 4] = [("&lt;", "<"), ("&gt;", ">"), ("&nbsp;", "\u{a0}"), ("&amp;", "&")];

pub fn read(latex: &str, is_block: bool) -> Result<Vec<Node>, MarkupError> {
    let text = convert(latex, is_block)?;
    let mut tree = Builder::default();
    let mut rest = &*text;
    while let Some(first) = rest.chars().next() {
        if let Some((tag, inside, after)) = tag_at(rest) {
            if !inside.starts_with('/') {
                tree.open(tag, attributes(inside))?;
            }
            if inside.starts_with('/') || inside.ends_with('/') {
                tree.close();
            }
            rest = after;
        } else {
            let letter = &rest[..first.len_utf8()];
            let (written, meant) =
                ENTITIES.into_iter().find(|(name, _)| rest.starts_with(name)).unwrap_or((letter, letter));
            tree.add(Node::Text(meant.into()));
            rest = &rest[written.len()..];
        }
    }
    Ok(tree.finish())
}

fn convert(latex: &str, is_block: bool) -> Result<String, MarkupError> {
    let mut commands = latex.split('\\').skip(1).filter_map(|rest| rest.split(|c: char| !c.is_alphabetic()).next());
    if latex.len() > MAX_BYTES {
        return Err(MarkupError::FormulaTooLong(MAX_BYTES));
    } else if let Some(command) = commands.find(|command| DEFINITIONS.contains(command)) {
        return Err(MarkupError::Definition(command.into()));
    } else if latex.contains("array}") {
        // The converter panics on an array with more cells than columns.
        return Err(MarkupError::Array);
    }
    let unreadable = |cause: &str| MarkupError::Unreadable { latex: latex.trim().into(), cause: cause.into() };
    let storage = Storage::new();
    let events: Vec<_> = Parser::new(latex, &storage).collect::<Result<_, _>>().map_err(|error| {
        let message = error.to_string();
        let cause = message.lines().next().unwrap_or_default().trim_start_matches("parsing error: ");
        unreadable(cause)
    })?;
    let mut text = String::new();
    let display_mode = if is_block { DisplayMode::Block } else { DisplayMode::Inline };
    let config = RenderConfig { display_mode, ..RenderConfig::default() };
    let written = push_mathml(&mut text, events.into_iter().map(Ok::<_, ParserError>), config);
    written.map(|()| text).map_err(|error| unreadable(&error.to_string()))
}

/// If the text starts with a known tag: its name, all between its brackets, and what follows it.
fn tag_at(text: &str) -> Option<(&'static str, &str, &str)> {
    let (inside, after) = text.strip_prefix('<')?.split_once('>')?;
    let name = inside.trim_start_matches('/').split(' ').next()?;
    Some((TAGS.into_iter().find(|tag| *tag == name)?, inside, after))
}

/// An author can write a tag inside `\operatorname`, so no class or style is taken on trust.
fn attributes(tag: &str) -> Vec<(&'static str, String)> {
    let is_known_class = |class: &str| CLASS_STARTS.iter().any(|start| class.starts_with(start));
    let is_known_style = |style: &str| {
        style.split_once(':').is_some_and(|(name, value)| {
            let is_plain = |sign: char| sign.is_ascii_alphanumeric() || " .-)".contains(sign);
            STYLES.contains(&name.trim()) && value.replace(" rgb(", " ").chars().all(is_plain)
        })
    };
    let class = attribute(tag, "class").filter(|classes| classes.split(' ').all(is_known_class));
    let style = attribute(tag, "style").filter(|styles| styles.split(';').all(is_known_style));
    let plain = ATTRIBUTES.iter().map(|&name| (name, attribute(tag, name)));
    plain.chain([("class", class), ("style", style)]).filter_map(|(name, value)| Some((name, value?))).collect()
}

fn attribute(tag: &str, name: &str) -> Option<String> {
    // The converter leaves out the space before `minsize`.
    let (_, rest) = tag.split_once(&format!(" {name}=\"")).or_else(|| tag.split_once(&format!("\"{name}=\"")))?;
    Some(rest.split_once('"')?.0.into())
}

/// The converter negates a sign with a combining stroke, which most fonts drop. The stylesheet draws one instead.
pub(super) fn draw_negation(element: &mut Element) {
    if let [Node::Text(text)] = &mut element.children[..]
        && text.ends_with('\u{338}')
    {
        text.pop();
        element.attributes.retain(|(name, _)| *name != "class");
        element.attributes.extend([("class", NEGATED.into()), ("aria-label", format!("not {text}"))]);
    }
}

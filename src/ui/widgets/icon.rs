use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Arc,
    Arrange,
    Back,
    Blank,
    Book,
    Bulb,
    Close,
    Copy,
    Counter,
    Dots,
    Dice,
    Down,
    Export,
    Fit,
    Forward,
    Gallery,
    Group,
    Link,
    Map,
    Minus,
    Open,
    Pause,
    Pencil,
    Pin,
    Play,
    Plus,
    Redo,
    Reset,
    Save,
    Search,
    Sliders,
    Table,
    Theme,
    Trash,
    Undo,
    Warning,
    ZoomIn,
    ZoomOut,
}

impl Icon {
    /// Strokes on a square of 20.
    fn path(self) -> &'static str {
        match self {
            Self::Arc => "M3 10h13.5M12 5.5l4.5 4.5-4.5 4.5",
            Self::Arrange => "M2.5 8h4v4h-4zM13.5 3h4v4h-4zM13.5 13h4v4h-4zM6.5 10H10m3.5-5H10v10h3.5",
            Self::Back => "M12 5l-5 5 5 5",
            Self::Blank => "M5 3h6l4 4v10H5zM11 3v4h4",
            Self::Book => {
                "M10 5.5C8.5 4 5.5 4 3 4.5v11c2.5-.5 5.5-.5 7 1 1.5-1.5 4.5-1.5 7-1v-11C14.5 4 11.5 4 10 5.5v11"
            }
            Self::Bulb => "M8 17.5h4M7.5 14.5c0-2.5-2.5-3.5-2.5-7a5 5 0 0 1 10 0c0 3.5-2.5 4.5-2.5 7z",
            Self::Close => "M6 6l8 8M14 6l-8 8",
            Self::Copy => "M7.5 7.5h9v9h-9zM12.5 7.5v-4h-9v9h4",
            Self::Counter => "M2.5 16h4v-4h4V8h4V4h3",
            Self::Dots => "M9.5 4h1v1h-1zM9.5 9.5h1v1h-1zM9.5 15h1v1h-1z",
            Self::Dice => {
                "M6 3.5h8A2.5 2.5 0 0 1 16.5 6v8a2.5 2.5 0 0 1-2.5 2.5H6A2.5 2.5 0 0 1 3.5 14V6A2.5 2.5 0 0 1 6 3.5zM7 7h.2v.2H7zM9.9 9.9h.2v.2h-.2zM12.8 12.8h.2v.2h-.2z"
            }
            Self::Down => "M6 8.5l4 4 4-4",
            Self::Export => "M8.5 4H4v12h12v-4.5M11.5 3.5h5v5M16.5 3.5L9.5 10.5",
            Self::Fit => "M3.5 7.5v-4h4M12.5 3.5h4v4M16.5 12.5v4h-4M7.5 16.5h-4v-4",
            Self::Forward => "M8 5l5 5-5 5",
            Self::Gallery => "M3.5 3.5h5v5h-5zM11.5 3.5h5v5h-5zM3.5 11.5h5v5h-5zM11.5 11.5h5v5h-5z",
            Self::Group => "M6.5 5h7a5 5 0 0 1 0 10h-7a5 5 0 0 1 0-10zM6 9h2v2H6zM12 9h2v2h-2z",
            Self::Link => "M8 12l4-4M9 6l1.5-1.5a3.5 3.5 0 0 1 5 5L14 11M11 14l-1.5 1.5a3.5 3.5 0 0 1-5-5L6 9",
            Self::Map => "M3.5 4.5h7m3 0h3M3.5 8.2h3m3 0h7M3.5 11.8h9m3 0h1M3.5 15.5h1m3 0h9",
            Self::Minus => "M5 10h10",
            Self::Open => "M2.5 15.5v-11h5l1.5 2h6.5V9M2.5 15.5L5 9h13l-2.5 6.5z",
            Self::Pause => "M6.5 5h1.5v10H6.5zM12 5h1.5v10H12z",
            Self::Pencil => "M4 16l.8-3.6 8.7-8.7 2.8 2.8-8.7 8.7zM11.7 5.5l2.8 2.8",
            Self::Pin => "M7 3.5h6M8 3.5V8l-2.5 4h9L12 8V3.5M10 12v5",
            Self::Play => "M7 5l8 5-8 5z",
            Self::Plus => "M5 10h10M10 5v10",
            Self::Redo => "M12.5 4.5L16 8l-3.5 3.5M16 8H8a4 4 0 0 0 0 8h2",
            Self::Reset => "M4 3.5V8h4.5M4.3 8A6 6 0 1 1 4.5 12.5",
            Self::Save => "M10 3v9.5M6.5 9l3.5 3.5L13.5 9M4 14v2.5h12V14",
            Self::Search => "M12.6 12.6a5.2 5.2 0 1 0-.1.1L17 17",
            Self::Sliders => "M3 6.5h8m3 0h3M3 13.5h3m3 0h8M12.5 4v5M7.5 11v5",
            Self::Table => "M3.5 4.5h13v11h-13zM3.5 8.2h13M3.5 11.8h13M8 4.5v11",
            Self::Theme => "M16.5 12A7 7 0 1 1 8 3.5 6.2 6.2 0 0 0 16.5 12z",
            Self::Trash => "M4 6h12M8 6V3.5h4V6M5.5 6l.8 10.5h7.4L14.5 6M8.7 9v4.5M11.3 9v4.5",
            Self::Undo => "M7.5 4.5L4 8l3.5 3.5M4 8h8a4 4 0 0 1 0 8h-2",
            Self::Warning => "M10 3l8 13.5H2zM10 8v4M10 14v.2",
            Self::ZoomIn => "M12.6 12.6a5.2 5.2 0 1 0-.1.1L17 17M6.5 9h5M9 6.5v5",
            Self::ZoomOut => "M12.6 12.6a5.2 5.2 0 1 0-.1.1L17 17M6.5 9h5",
        }
    }
}

pub fn icon(icon: Icon) -> Html {
    html! { <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d={icon.path()} /></svg> }
}

/// A button that shows only its icon. Without a handler it is disabled.
pub fn icon_button(
    picture: Icon,
    label: impl Into<AttrValue>,
    onclick: impl Into<Option<Callback<MouseEvent>>>,
) -> Html {
    let label = label.into();
    let onclick = onclick.into();
    html! {
        <button class="icon-button" aria-label={&label} title={&label} disabled={onclick.is_none()} {onclick}>
            { icon(picture) }
        </button>
    }
}

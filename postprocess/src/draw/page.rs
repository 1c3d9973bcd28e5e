//! An HTML page that needs no other file, no script and no network.

use base64::Engine;
use wakelab_store::{FORMAT, VERSION};

use super::escape::escape;
use super::figure::Figure;

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:940px;margin:2em auto;padding:0 1em}\
h1,h2,p,figcaption{overflow-wrap:anywhere}h1{margin-bottom:.3em}a{color:#0072b2}h2{margin-top:1.8em;border-bottom:1px solid #ddd}\
.warning{background:#fff4dc;border-left:4px solid #e69f00;padding:.4em .8em;margin:.5em 0}\
.lead{font-size:1.15em}.small,figcaption{color:#555;font-size:.9em}\
.scroll{overflow-x:auto}table{border-collapse:collapse;margin:.8em 0;font-variant-numeric:tabular-nums;font-size:.93em}\
th,td{padding:.3em .7em;text-align:right;border-bottom:1px solid #e4e4e4}td{white-space:nowrap}\
th{border-bottom:2px solid #222;vertical-align:bottom}th:first-child,td:first-child{text-align:left}\
figure{margin:1.2em 0}img{width:100%;height:auto}pre{background:#f6f6f6;padding:1em;overflow-x:auto}";

/// A page with more headings gets a list of them.
const FEW_HEADINGS: usize = 4;

/// Every method takes plain text, and escapes it.
pub struct Page {
    title: String,
    body: String,
    headings: Vec<Heading>,
}

struct Heading {
    text: String,
    /// Where in the page's body it starts.
    start: usize,
}

impl Page {
    pub fn new(title: &str) -> Self {
        Self { title: escape(title), body: String::new(), headings: Vec::new() }
    }

    pub fn heading(&mut self, text: &str) {
        let heading = Heading { text: escape(text), start: self.body.len() };
        let number = self.headings.len();
        self.body += &format!("<h2 id=\"part{number}\">{}</h2>\n", heading.text);
        self.headings.push(heading);
    }

    /// A paragraph in large type.
    pub fn lead(&mut self, text: &str) {
        self.body += &format!("<p class=\"lead\">{}</p>\n", escape(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.body += &format!("<p class=\"warning\"><b>Warning:</b> {}</p>\n", escape(text));
    }

    /// A paragraph in small type.
    pub fn note(&mut self, text: &str) {
        self.body += &format!("<p class=\"small\">{}</p>\n", escape(text));
    }

    /// Text that keeps its lines, folded away under a title.
    pub fn listing(&mut self, title: &str, text: &str) {
        let title = escape(title);
        let text = escape(text);
        self.body += &format!("<details><summary>{title}</summary><pre>{text}</pre></details>\n");
    }

    /// The first row is the header.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.body += "<div class=\"scroll\"><table>\n";
        for (index, row) in rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            self.body += &format!("<tr>{cells}</tr>\n");
        }
        self.body += "</table></div>\n";
    }

    pub fn figure(&mut self, figure: &Figure) {
        self.image(
            &format!("{}.svg", figure.name),
            "svg+xml",
            figure.svg().as_bytes(),
            &figure.caption,
        );
    }

    /// An image of this media type, which also lies in the folder of figures as `file`.
    pub fn image(&mut self, file: &str, media_type: &str, bytes: &[u8], caption: &str) {
        let image = base64::engine::general_purpose::STANDARD.encode(bytes);
        let caption = escape(caption);
        self.body += &format!(
            "<figure><img alt=\"{caption}\" src=\"data:image/{media_type};base64,{image}\">\
             <figcaption>{caption} <code>figures/{}</code></figcaption></figure>\n",
            escape(file)
        );
    }

    /// Ends the page with the case that it comes from, if there is one.
    pub fn finish(mut self, case: Option<&str>) -> String {
        if let Some(case) = case {
            self.heading("The case");
            self.listing("case.toml", case);
        }
        let Self { title, mut body, headings } = self;
        if headings.len() > FEW_HEADINGS {
            let mut links = Vec::new();
            for (number, heading) in headings.iter().enumerate() {
                links.push(format!("<a href=\"#part{number}\">{}</a>", heading.text));
            }
            body.insert_str(headings[0].start, &format!("<nav>{}</nav>\n", links.join(" · ")));
        }
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <meta name=\"generator\" content=\"wakelab {VERSION}, format {FORMAT}\"><link rel=\"icon\" href=\"data:,\">\
             <title>{title}</title><style>{STYLE}</style></head>\n<body><h1>{title}</h1>\n{body}</body></html>\n"
        )
    }
}

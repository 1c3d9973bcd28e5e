//! An HTML page that needs no other file, no script and no network.

use base64::Engine;
use wakelab_store::{FORMAT, VERSION};

use crate::draw::{Figure, escape};

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:940px;margin:2em auto;padding:0 1em}\
h1{margin-bottom:.3em;overflow-wrap:anywhere}h2{margin-top:1.8em;border-bottom:1px solid #ddd}\
.lead{font-size:1.15em}.small,figcaption{color:#555;font-size:.9em}\
.scroll{overflow-x:auto}table{border-collapse:collapse;margin:.8em 0;font-variant-numeric:tabular-nums;font-size:.93em}\
th,td{padding:.3em .7em;text-align:right;border-bottom:1px solid #e4e4e4}td{white-space:nowrap}\
th{border-bottom:2px solid #222;vertical-align:bottom}th:first-child,td:first-child{text-align:left}\
figure{margin:1.2em 0}img{width:100%;height:auto}pre{background:#f6f6f6;padding:1em;overflow-x:auto}";

/// Every method takes plain text, and escapes it.
pub struct Page(String);

impl Page {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\
             <meta name=\"generator\" content=\"wakelab {VERSION}, format {FORMAT}\"><link rel=\"icon\" href=\"data:,\">\
             <title>{title}</title><style>{STYLE}</style></head>\n<body><h1>{title}</h1>\n"
        ))
    }

    pub fn heading(&mut self, text: &str) {
        self.0 += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn lead(&mut self, text: &str) {
        self.0 += &format!("<p class=\"lead\">{}</p>\n", escape(text));
    }

    pub fn note(&mut self, text: &str) {
        self.0 += &format!("<p class=\"small\">{}</p>\n", escape(text));
    }

    /// The first row is the header.
    pub fn table(&mut self, rows: &[Vec<String>]) {
        self.0 += "<div class=\"scroll\"><table>\n";
        for (index, row) in rows.iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            let cells: String =
                row.iter().map(|cell| format!("<{tag}>{}</{tag}>", escape(cell))).collect();
            self.0 += &format!("<tr>{cells}</tr>\n");
        }
        self.0 += "</table></div>\n";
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
    pub fn image(&mut self, file: &str, kind: &str, bytes: &[u8], caption: &str) {
        let (image, caption) =
            (base64::engine::general_purpose::STANDARD.encode(bytes), escape(caption));
        self.0 += &format!(
            "<figure><img alt=\"{caption}\" src=\"data:image/{kind};base64,{image}\">\
             <figcaption>{caption} <code>figures/{}</code></figcaption></figure>\n",
            escape(file)
        );
    }

    /// Ends the page with the case that it comes from, if there is one.
    pub fn finish(mut self, case: Option<&str>) -> String {
        if let Some(case) = case {
            self.heading("The case");
            self.0 += &format!(
                "<details><summary>case.toml</summary><pre>{}</pre></details>\n",
                escape(case)
            );
        }
        self.0 + "</body></html>\n"
    }
}

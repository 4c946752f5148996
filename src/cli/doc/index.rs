//! The front page, and the list that the search box goes through.

use serde_json::json;

use super::{
    html::{Pen, badge, text, verdict},
    site::{Page, Shelf, Site},
};
use crate::{
    cli::terminal::harmless,
    driver::{
        count,
        workbench::book::{Item, Status},
    },
    syntax::ast::Visibility,
};

fn flaw(item: &Item) -> Option<Status> {
    item.status.filter(|status| *status != Status::Proved)
}

pub fn front(site: &Site) -> String {
    let (mut outline, mut main) = (String::new(), format!("<h1>{}</h1>\n", text(&site.title)));
    main += &format!("<div class=\"opening\"><p>{}</p></div>\n", tally(site));
    main += &assumed(site);
    let mut folders = 0;
    for shelf in site.pages.chunk_by(|a, b| a.shelf == b.shelf) {
        let name = match shelf[0].shelf {
            Shelf::Own => "Files",
            Shelf::Library => "Imported from other folders",
            Shelf::Bundled => "Bundled theories",
        };
        let id = format!("shelf-{}", shelf[0].shelf as u8);
        main += &format!("<h2 id=\"{id}\">{name}</h2>\n");
        outline += &format!("<a class=\"section\" href=\"#{id}\">{name}</a>\n");
        for folder in shelf.chunk_by(|a, b| a.folder() == b.folder()) {
            let name = text(folder[0].folder());
            if !name.is_empty() {
                folders += 1;
                main += &format!("<h3 id=\"folder-{folders}\">{name}/</h3>\n");
                outline += &format!("<a href=\"#folder-{folders}\">{name}/</a>\n");
            }
            let rows: String = folder.iter().map(|page| row(site, page)).collect();
            main += &format!("<dl class=\"files\">\n{rows}</dl>\n");
        }
    }
    Pen { site, voice: &site.pages[0], page: None }.document(&outline, &main)
}

fn row(site: &Site, page: &Page) -> String {
    let (pen, opening) = (Pen { site, voice: page, page: None }, page.opening());
    let name = page.path.rsplit('/').next().unwrap_or_default();
    let name = name.strip_suffix(".mlg").filter(|stem| !stem.is_empty()).unwrap_or(name);
    let worst =
        page.chapter.items.iter().filter_map(flaw).chain(page.chapter.stop.iter().map(|_| Status::Broken)).max();
    let warning = worst.map(|status| {
        let words = if status > Status::Axiom { "has gaps or errors" } else { "rests on axioms" };
        format!("<span class=\"badge {}\">{words}</span>", verdict(status).1)
    });
    let (warning, summary) = (warning.unwrap_or_default(), pen.prose(opening.split("\n\n").next().unwrap_or_default()));
    format!("<dt><a href=\"{}\">{}</a></dt><dd>{warning}{summary}</dd>\n", page.file, text(name))
}

/// As for `mlr check`, the proof that a measure decreases is a theorem too.
fn tally(site: &Site) -> String {
    let statuses = site.pages.iter().flat_map(|page| &page.chapter.items).filter_map(|item| match &item.grounds {
        Some(grounds) => item.status.or(Some(grounds.status)),
        None => item.status.filter(|_| item.proof.is_some()),
    });
    let number = |wanted: fn(Status) -> bool| statuses.clone().filter(|status| wanted(*status)).count();
    let mut words = format!("{} proved from no axiom", count(number(|it| it == Status::Proved), "theorem"));
    let others = [
        (number(|it| it == Status::Conditional), "proved from axioms"),
        (number(|it| it > Status::Axiom), "not proved"),
    ];
    words.extend(others.iter().filter(|(number, _)| *number > 0).map(|(number, what)| format!(", {number} {what}")));
    words + "."
}

/// Where trust begins: each axiom, gap and error, but not what only rests on one.
fn assumed(site: &Site) -> String {
    let mut rows = String::new();
    for page in &site.pages {
        for item in &page.chapter.items {
            let Some(status) = flaw(item).filter(|it| ![Status::Conditional, Status::Unfounded].contains(it)) else {
                continue;
            };
            let named = site.declared(item).next().map(|(name, address)| (name, address.from(None)));
            let (name, address) =
                named.unwrap_or((if item.keyword.is_empty() { "…" } else { &item.keyword }, page.file.clone()));
            let (name, address, title) = (text(name), text(&address), text(&page.title));
            rows += &format!("<dt><a href=\"{address}\">{name}</a></dt><dd>{} in {title}</dd>\n", badge(status));
        }
    }
    if rows.is_empty() {
        rows
    } else {
        format!("<h2>Axioms, gaps and errors</h2>\n<dl class=\"files\">\n{rows}</dl>\n")
    }
}

/// A script, since a page that comes from a file may load no data. Its form is `Listing` in `mlr.js`.
pub fn search(site: &Site) -> String {
    let flat = |text: &str| harmless(&text.split_whitespace().collect::<Vec<_>>().join(" "));
    let entry = |item: &Item| {
        let code: String = item.code.iter().map(|(word, _)| &**word).collect();
        let mut names: Vec<_> = site.declared(item).map(|(name, address)| [flat(name), address.id.clone()]).collect();
        if let Some([name, id]) = names.first().cloned().filter(|_| !item.program.is_empty()) {
            names.extend([[format!("c{name}"), id.clone()], [format!("{name}Sound"), id]]);
        }
        let is_private = item.visibility == Visibility::Private;
        (!names.is_empty() || !item.doc.is_empty())
            .then(|| json!([names, flat(&code), flat(&item.doc), is_private, flaw(item).map(verdict)]))
    };
    let listing = |page: &Page| {
        let entries: Vec<_> = page.chapter.items.iter().filter_map(entry).collect();
        format!("{},\n", json!([flat(&page.title), page.file, flat(&page.opening()), entries]))
    };
    // With `<` escaped, the text cannot be taken for markup wherever it is put.
    format!("mlrIndex([\n{}]);\n", site.pages.iter().map(listing).collect::<String>().replace('<', "\\u003c"))
}

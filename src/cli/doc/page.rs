//! The page of one file.

use super::{
    html::{Pen, badge, text, verdict},
    site::{Page, Shelf, Site},
};
use crate::{
    Diagnostic,
    driver::{
        count,
        workbench::book::{Grounds, Item, Status, Word},
    },
    syntax::ast::Visibility,
};

pub fn write(site: &Site, page: &Page) -> String {
    let (pen, items) = (Pen { site, voice: page, page: Some(page) }, &page.chapter.items);
    let shelf = if page.shelf == Shelf::Bundled { "bundled · " } else { "" };
    let mut main = format!("<p class=\"path\">{shelf}{}</p>\n<h1>{}</h1>\n", text(&page.path), text(&page.title));
    main += &format!("<div class=\"opening\">{}</div>\n", pen.prose(&page.opening()));
    main.extend(page.chapter.stop.iter().map(|error| pen.error(error)));
    let (mut outline, mut private, mut private_outline, mut sections) =
        (String::new(), String::new(), String::new(), 0);
    for index in 0..=items.len() {
        for comment in page.comments(index).iter().skip(usize::from(index == 0)) {
            if let Some(heading) = comment.heading() {
                sections += 1;
                main += &format!("<h2 id=\"section-{sections}\">{}</h2>\n", pen.sentence(heading));
                outline += &format!("<a class=\"section\" href=\"#section-{sections}\">{}</a>\n", text(heading));
            } else {
                let is_private = items.get(index).is_some_and(|item| item.visibility == Visibility::Private);
                *(if is_private && !comment.stands_alone { &mut private } else { &mut main }) +=
                    &pen.prose(&comment.text);
            }
        }
        let Some(item) = items.get(index) else { break };
        let (main, outline) = match item.visibility {
            Visibility::Public => (&mut main, &mut outline),
            Visibility::Private => (&mut private, &mut private_outline),
        };
        *main += &pen.item(item);
        if let Some((name, address)) = site.declared(item).next() {
            let class = item.status.filter(|status| *status != Status::Proved).map(|status| verdict(status).1);
            let class = class.map(|class| format!(" class=\"{class}\"")).unwrap_or_default();
            *outline += &format!("<a{class} href=\"#{}\">{}</a>\n", text(&address.id), text(name));
        }
    }
    if !private.is_empty() {
        main += "<section class=\"private\">\n<h2 id=\"mlr-private\">Private declarations</h2>\n";
        main += &format!("<p>Files that import this one do not see them.</p>\n{private}</section>\n");
        outline += &format!("<a class=\"section\" href=\"#mlr-private\">Private</a>\n{private_outline}");
    }
    pen.document(&outline, &main)
}

impl Pen<'_> {
    fn item(self, item: &Item) -> String {
        let is_minor = ["import", "var", "rule", "notation"].contains(&&*item.keyword);
        if is_minor && item.doc.is_empty() && item.status.is_none() {
            return format!("<pre class=\"minor\">{}</pre>\n", self.code(&item.code));
        }
        let class = item.status.map(|status| format!(" class=\"{}\"", verdict(status).1)).unwrap_or_default();
        let mut html = format!("<article{class}>\n{}", item.status.map(badge).unwrap_or_default());
        html += &format!("{}<pre>{}</pre>\n", self.prose(&item.doc), self.code(&item.code));
        html.extend(item.value.iter().map(|value| format!("<pre class=\"value\">{}</pre>\n", self.code(value))));
        html += &self.errors(item);
        if item.grounds.as_ref().is_some_and(|it| it.is_classical) {
            html += "<p>Proved classically.</p>\n";
        }
        if let Some(Grounds { unproved, .. }) = item.grounds.as_ref().filter(|it| !it.unproved.is_empty()) {
            let each =
                unproved.iter().map(|(status, name)| format!("<code>{}</code> {}", self.word(name), badge(*status)));
            html += &format!("<p class=\"unproved\">It rests on {}</p>\n", each.collect::<Vec<_>>().join(", "));
        }
        html.extend(item.proof.iter().map(|proof| self.proof(proof)));
        if let [program, soundness] = &item.program[..] {
            let (program, soundness) = (self.code(program), self.code(soundness));
            html +=
                &format!("<details><summary>Program</summary><pre>{program}</pre><pre>{soundness}</pre></details>\n");
        }
        let has_grounds = |it: &&Grounds| ![Status::Axiom, Status::Failed].contains(&it.status);
        html.extend(item.grounds.iter().filter(has_grounds).map(|grounds| self.grounds(grounds)));
        html + "</article>\n"
    }

    fn grounds(self, Grounds { status, cited, built_in, needs_invariance, .. }: &Grounds) -> String {
        let names = |names: &[Word]| names.iter().map(|name| self.word(name)).collect::<Vec<_>>().join(", ");
        let rows = [
            (!cited.is_empty()).then(|| ("Cites", format!("<code>{}</code>", names(cited)))),
            (!built_in.is_empty()).then(|| ("Built-in facts", format!("<code>{}</code>", names(built_in)))),
            needs_invariance.then(|| ("Principle", "Invariance: a formula that has a realizer holds".to_owned())),
            (*status == Status::Proved).then(|| ("Axioms and gaps", "none".to_owned())),
            (*status == Status::Admitted).then(|| ("Gaps", "an <code>admit</code> in its own proof".to_owned())),
        ];
        let rows: String =
            rows.into_iter().flatten().map(|(key, value)| format!("<dt>{key}</dt><dd>{value}</dd>")).collect();
        let size =
            if cited.is_empty() { String::new() } else { format!(" <small>{}</small>", count(cited.len(), "fact")) };
        if rows.is_empty() {
            rows
        } else {
            format!("<details><summary>Rests on{size}</summary><dl>{rows}</dl></details>\n")
        }
    }

    fn errors(self, item: &Item) -> String {
        let remark = match (&item.errors[..], item.status) {
            // These errors name folders, which would tie the page to one machine.
            ([_, ..], _) if item.keyword == "import" => "This import has an error; <code>mlr check</code> tells which.",
            ([], Some(Status::Failed | Status::Broken)) => "It needs a declaration or an import that has an error.",
            (errors, _) => return errors.iter().map(|error| self.error(error)).collect(),
        };
        format!("<div class=\"error\"><p>{remark}</p></div>\n")
    }

    fn error(self, error: &Diagnostic) -> String {
        let line =
            error.location.as_ref().map(|location| format!("Line {}: ", location.start().line)).unwrap_or_default();
        let notes: String = error.notes.iter().map(|note| format!("<pre>{}</pre>", text(note))).collect();
        format!("<div class=\"error\"><p>{line}{}</p>{notes}</div>\n", self.sentence(&error.message))
    }
}

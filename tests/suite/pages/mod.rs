//! `mlr doc`.

mod browser;

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
};

use crate::support::Folder;

const BASE: &str = "\
// Doubling, and `Double`'s laws.

var n m : nat

/// Twice a number.
def Double n : nat := 2 * n

/// Only for the next proof.
private lemma Unfolded : all n. Double n = n + n by unfold Double then arith;

// Laws

/// Doubling never makes a number smaller.
theorem DoubleGrows : all n. n <= Double n
proof
  assume n; have Sum : Double n = n + n { use Unfolded; }
  // The rest is arithmetic.
  calc n <= n + n by arith; _ = Double n by arith Sum;
qed

def Down n : nat := if n = 0 then 0 else Down (monus n 1)
  measure n proof assume n Positive; arith; qed
";

const MAIN: &str = "\
// The application.
import lib.base

/// There is always a larger one.
theorem Larger : all n : nat. ex m : nat. n <= m
proof assume n; witness Double n; use DoubleGrows; qed

eval cLarger 21
";

const HOSTILE: &str = "</script><script>window.hacked=1</script><img src=x onerror=\"window.hacked=1\"> &lt; --> \\";

fn project() -> Folder {
    let hostile = format!("// {HOSTILE}\n\n/// `{HOSTILE}` {HOSTILE}\nlemma Hostile : True by // {HOSTILE}\n  auto;\n");
    Folder::with(&[("p/mlr.toml", ""), ("p/lib/base.mlg", BASE), ("p/app/main.mlg", MAIN), ("p/hostile.mlg", &hostile)])
}

fn files(folder: &Folder, out: &str) -> BTreeMap<String, String> {
    let entries = fs::read_dir(folder.path().join(out)).unwrap().map(Result::unwrap);
    entries.map(|it| (it.file_name().into_string().unwrap(), fs::read_to_string(it.path()).unwrap())).collect()
}

fn between<'t>(text: &'t str, open: &'t str, close: &'t str) -> impl Iterator<Item = &'t str> {
    text.split(open).skip(1).map(move |rest| rest.split(close).next().unwrap())
}

fn without_tags(html: &str) -> String {
    let text: String = html.split('<').map(|part| part.split_once('>').map_or(part, |(_, text)| text)).collect();
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", "\"").replace("&amp;", "&")
}

fn article<'t>(page: &'t str, name: &str) -> &'t str {
    between(page, "<article", "</article>").find(|it| it.contains(&format!("id=\"{name}\""))).unwrap()
}

/// Each step, and then the lines that stand beside it.
fn steps(article: &str) -> Vec<String> {
    between(article, "<li>", "</li>").map(|step| without_tags(&step.replace("<p ", " | <p "))).collect()
}

/// Gives the number of links.
#[track_caller]
fn assert_links_hold(site: &BTreeMap<String, String>) -> usize {
    let (mut ids, mut count) = (BTreeSet::new(), 0);
    let pages = site.iter().filter(|(name, _)| name.ends_with(".html"));
    for (name, page) in pages.clone() {
        between(page, " id=\"", "\"").for_each(|id| assert!(ids.insert((&**name, id)), "{name} has `{id}` twice"));
    }
    for (name, page) in pages {
        for link in between(page, " href=\"", "\"").chain(between(page, " src=\"", "\"")).filter(|it| *it != "data:,") {
            let holds = match link.split_once('#') {
                Some((file, id)) => ids.contains(&(if file.is_empty() { name } else { file }, id)),
                None => site.contains_key(link),
            };
            assert!(holds, "{name} links to `{link}`");
            count += 1;
        }
    }
    count
}

#[test]
fn a_project_has_statements_links_programs_and_values() {
    let folder = project();
    let outcome = folder.mlr(&["doc", "p", "--out", "site"]);
    assert!(outcome.result().ends_with("wrote 6 pages; open site/index.html"), "{outcome:?}");
    let site = files(&folder, "site");
    assert!(assert_links_hold(&site) > 100);
    assert!(without_tags(&site["index.html"]).contains("lib/\n\nbaseDoubling, and Double's laws."));

    let (main, base) = (&site["app.main.html"], &site["lib.base.html"]);
    for link in
        ["lib.base.html\">lib.base", "lib.base.html#Double\">Double", "built-in.html#nat\">nat", "#Larger\">cLarger"]
    {
        assert!(main.contains(&format!("<a href=\"{link}</a>")), "{link}");
    }
    let larger = without_tags(article(main, "Larger"));
    for part in [
        "There is always a larger one.",
        "def cLarger",
        "LargerSound : all n : nat. n <= cLarger n",
        "CitesDoubleGrows",
    ] {
        assert!(larger.contains(part), "no `{part}` in {larger}");
    }
    assert_eq!(between(main, "<pre class=\"value\">", "</pre>").map(without_tags).collect::<Vec<_>>(), ["42"]);
    let (public, private) = base.split_once("<section class=\"private\">").unwrap();
    assert!(
        public.contains("id=\"DoubleGrows\"") && public.contains(">Laws</h2>") && private.contains("id=\"Unfolded\"")
    );
}

#[test]
fn each_step_has_what_is_new_in_its_goal() {
    let folder = project();
    let cases = "lemma Cases : all a b : boole. a = a proof\n assume a b; clear b;\n try { split; ring; }\n cases a then { simp; } qed";
    folder.write("p/cases.mlg", cases);
    folder.mlr(&["doc", "p", "--out", "site"]).result();
    let base = folder.read("site/lib.base.html");
    assert_eq!(
        steps(article(&base, "DoubleGrows")),
        [
            "assume n; | ⊢ all n. n <= Double n",
            "have Sum : Double n = n + n { | n : nat | ⊢ n <= Double n",
            "use Unfolded; } | ⊢ Double n = n + n",
            "// The rest is arithmetic.\ncalc | Sum : Double n = n + n | ⊢ n <= Double n",
            "n <= n + n by arith; | ⊢ n <= n + n",
            "_ = Double n by arith Sum; | _ : n <= n + n | ⊢ n + n = Double n",
        ]
    );
    assert!(steps(article(&base, "Down"))[1].ends_with("⊢ monus n 1 < n"));
    assert_eq!(
        steps(article(&folder.read("site/cases.html"), "Cases"))[2..],
        [
            "try { | without b | a : boole | ⊢ as above",
            "split;",
            "ring; }",
            "cases a then { | ⊢ as above",
            "simp; } | ⊢ a -> a = a | ⊢ not a -> a = a",
        ]
    );
}

#[test]
fn nothing_unproved_passes_for_proved() {
    let gaps = "\
axiom Given : ex n : nat. n < 0
lemma Hole : 1 = 2 by admit;
lemma Wrong : 2 = 3 proof have H : 1 = 1 by arith; arith; qed
lemma Senseless : Nothing = 1 by auto;
lemma Cut : 3 = 4 proof arith
def Loop (n : nat) : nat := Loop (n + 1) + 1 measure n
lemma Fine : 1 = 1 by arith;
";
    let users = "\
import gaps
import nowhere
lemma FromAxiom : cGiven < 0 by use GivenSound;
lemma Mentions : cGiven = cGiven by auto;
private lemma Between : 1 = 2 by use Hole;
lemma FromHole : 1 = 2 by use Between;
lemma FromWrong : 2 = 3 by use Wrong;
lemma FromCut : 3 = 4 by use Cut;
lemma FromLoop : Loop 0 = Loop (0 + 1) + 1 by use LoopEquation 0;
lemma FromSenseless : False by use Senseless;
def Lost := Missing
";
    let folder = Folder::with(&[("gaps.mlg", gaps), ("users.mlg", users)]);
    let path = folder.path().join("users.mlg").display().to_string();
    for flags in [&[][..], &["--allow-admit"]] {
        let [doc, check] =
            [&["doc", &path, "--out", "site"][..], &["check", &path]].map(|it| folder.mlr(&[it, flags].concat()));
        doc.fails(1, &["nowhere"]);
        assert_eq!(doc.stderr, check.stderr);
        assert!(doc.stdout.starts_with(&check.stdout));
        let site = files(&folder, "site");
        assert_links_hold(&site);
        assert!(site.values().all(|text| !text.contains(folder.path().file_name().unwrap().to_str().unwrap())));
        let both = format!("{}{}", site["gaps.html"], site["users.html"]);
        for (name, label, ground) in [
            ("Given", "axiom", ""),
            ("Hole", "not proved: admitted", ""),
            ("Wrong", "not proved: its proof fails", ""),
            ("Senseless", "not accepted", ""),
            ("Cut", "not proved: its proof fails", ""),
            ("Loop", "not proved: its proof fails", ""),
            ("Fine", "proved", ""),
            ("FromAxiom", "rests on axioms", "Given"),
            ("Mentions", "rests on axioms", "Given"),
            ("FromHole", "not proved: rests on a gap", "Hole"),
            ("FromWrong", "not proved: rests on a gap", "Wrong"),
            ("FromCut", "not proved: rests on a gap", "Cut"),
            ("FromLoop", "not proved: rests on a gap", "Loop"),
            ("FromSenseless", "not proved: its proof fails", ""),
            ("Lost", "not accepted", ""),
        ] {
            let article = article(&both, name);
            assert_eq!(
                between(article, "<span class=\"badge", "</span>").next().unwrap().split('>').nth(1),
                Some(label),
                "{name}"
            );
            let unproved: String = between(article, "<p class=\"unproved\">", "</p>").collect();
            assert!(
                if ground.is_empty() {
                    unproved.is_empty()
                } else {
                    unproved.contains(&format!("gaps.html#{ground}\""))
                },
                "{name}"
            );
        }
        assert_eq!(steps(article(&both, "Wrong"))[1], "arith; | H : 1 = 1 | ⊢ as above");
        assert!(site["index.html"].contains("1 theorem proved from no axiom, 2 proved from axioms, 11 not proved."));
    }
}

#[cfg(unix)]
#[test]
fn any_file_name_gets_a_page_of_its_own() {
    let long = "é".repeat(120);
    let names = [
        "index",
        "Index",
        "a b",
        "a#b",
        "a%20b",
        "a?b",
        "<b>\"'&",
        "javascript:x",
        "built-in",
        "mlr",
        "x/y",
        "x.y",
        "X/Y",
        "std/prelude",
        "größe",
        "new\nline",
        &long,
    ];
    let folder = Folder::with(&[("p/empty.mlg", "")]);
    for (number, name) in names.iter().enumerate() {
        folder.write(&format!("p/{name}.mlg"), format!("\u{feff}/// Doc\r\ndef Né{number}' := 1\r\n"));
    }
    folder.mlr(&["doc", "p", "--out", "site"]).result();
    let site = files(&folder, "site");
    assert_links_hold(&site);
    assert_eq!(site.keys().map(|name| name.to_lowercase()).collect::<BTreeSet<_>>().len(), site.len());
    assert!(site.keys().all(|name| !name.contains([' ', '#', '%', '?', ':', '"', '<', '\n'])));
    for number in 0..names.len() {
        assert_eq!(site.values().filter(|page| page.contains(&format!("id=\"Né{number}'\""))).count(), 1);
    }
    assert!(site["index.html"].contains(">&lt;b&gt;&quot;'&amp;</a>"));
}

#[test]
fn a_library_goes_by_the_name_of_its_folder() {
    let folder = project();
    folder.write("q/mlr.toml", "libraries = [\"../p\"]");
    folder.write("q/lib/base.mlg", "def Double := 1");
    folder.write("q/top.mlg", "import hostile\nlemma Top : True by use Hostile;");
    folder.mlr(&["doc", "q", "--out", "site"]).result();
    let site = files(&folder, "site");
    assert_links_hold(&site);
    assert!(site["top.html"].contains("<a href=\"p.hostile.html#Hostile\">") && site.contains_key("lib.base.html"));
}

#[test]
fn the_pages_depend_on_the_sources_alone() {
    let (folder, other) = (project(), project());
    folder.mlr(&["doc", "p", "--out", "site", "--jobs", "1"]).result();
    other.mlr(&["check", "p/app/main.mlg"]).result();
    other.mlr(&["doc", other.path().join("p").to_str().unwrap(), "--out", "a/b"]).result();
    assert!(files(&folder, "site") == files(&other, "a/b"));
}

#[test]
fn only_our_own_files_are_replaced_or_removed() {
    let folder = project();
    folder.write("site/notes.html", "mine");
    folder.mlr(&["doc", "p", "--out", "site"]).result();
    folder.write("site/copy.html", folder.read("site/hostile.html"));
    folder.write("site/app.main.html", folder.read("site/app.main.html").replace("application", "edited"));
    let before = files(&folder, "site");
    folder.write("p/new.mlg", "");
    folder.mlr(&["doc", "p", "--out", "site"]).fails(2, &["app.main.html", "has been changed"]);
    assert!(files(&folder, "site") == before);

    folder.mlr(&["doc", "p/lib", "--out", "site"]).result();
    let after = files(&folder, "site");
    assert!(!after.contains_key("hostile.html") && !after["mlr-index.js"].contains("Hostile"));
    assert!(["notes.html", "copy.html", "app.main.html"].iter().all(|name| after[*name] == before[*name]));

    folder.write("other/index.html", "mine");
    folder.mlr(&["doc", "p", "--out", "other"]).fails(2, &["index.html", "not written by `mlr doc`"]);
    assert_eq!(folder.read("other/index.html"), "mine");
    folder.mlr(&["doc", "p", "--out", "p/new.mlg"]).fails(2, &["not a folder"]);
    folder.mlr(&["doc", "missing.mlg", "--out", "site"]).fails(2, &["cannot read"]);
    assert!(files(&folder, "site") == after);
}

#[test]
fn a_bundled_theory_comes_with_its_imports() {
    let folder = Folder::with(&[]);
    folder.mlr(&["doc", "examples.sorting", "--out", "site"]).result();
    let site = files(&folder, "site");
    assert!(assert_links_hold(&site) > 1000);
    assert!(site["examples.sorting.html"].contains("<a href=\"std.list.html#Length\">Length</a>"));
    let steps = steps(article(&site["examples.sorting.html"], "Sort"));
    assert!(steps.len() > 20 && steps.iter().all(|step| step.contains('⊢')), "{steps:#?}");
}

#[test]
fn with_no_path_the_whole_library_is_written() {
    // A file of that name must not take the place of the bundled one.
    let folder = Folder::with(&[("euler.mlg", "broken")]);
    folder.mlr(&["doc", "--out", "site"]).result();
    let site = files(&folder, "site");
    assert!(assert_links_hold(&site) > 100_000);
    assert!(["euler.html", "ivp.solve.html", "examples.gcd.html"].iter().all(|name| site.contains_key(*name)));
    for (name, page) in &site {
        assert!(!page.contains("badge bad") && !page.contains("badge warn"), "{name}");
    }
}

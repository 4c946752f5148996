//! The pages in headless Chromium, opened as files.

use super::{HOSTILE, between, project, without_tags};
use crate::support::{Outcome, has_tool};

#[test]
fn search_folds_and_links_work_and_text_stays_text() {
    if !has_tool("chromium") {
        return;
    }
    let folder = project();
    folder.mlr(&["doc", "p", "--out", "my site #1"]).result();
    let (script, hostile) = (include_str!("visit.js"), serde_json::to_string(HOSTILE).unwrap());
    folder.write("visit.js", format!("const HOSTILE = {hostile};\n{script}"));
    folder.write(
        "visit.html",
        "<meta charset=utf-8><output></output><iframe width=1200></iframe><script src=visit.js></script>",
    );
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --user-data-dir=profile --allow-file-access-from-files \
                 --virtual-time-budget=60000 --dump-dom";
    let mut chromium = folder.command("chromium", &flags.split_whitespace().collect::<Vec<_>>());
    #[cfg(unix)]
    if std::os::unix::fs::MetadataExt::uid(&folder.path().metadata().unwrap()) == 0 {
        // It does not start as root otherwise.
        chromium.arg("--no-sandbox");
    }
    let outcome = Outcome::of(chromium.arg(format!("file://{}/visit.html", folder.path().display())));
    let report = between(outcome.result(), "<output>", "</output>").map(without_tags).collect::<String>();
    assert_eq!(report, "all is well");
}

//! `mlr doc`: static pages for a project or the bundled library.

mod folder;
mod html;
mod index;
mod page;
mod proof;
mod prose;
mod site;

use std::path::{Path, PathBuf};

use clap::Args;

use self::site::Site;
use super::{Failure, Status, check, leave_to_exit, progress, terminal};
use crate::{
    Options,
    driver::{bundled_paths, count},
};

#[derive(Args)]
pub struct Arguments {
    /// A folder, a file or a bundled theory [default: the whole bundled library]
    path: Option<PathBuf>,
    /// The folder for the pages; files of yours in it are left alone
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub fn run(Arguments { path, out }: &Arguments, options: Options) -> Status {
    // Outside of a checkout, too, the library goes by the name of its folder.
    let subject = path.as_deref().filter(|path| *path != Path::new("theories") || path.symlink_metadata().is_ok());
    let shared = ["index.html", "mlr-index.js", "mlr.css", "mlr.js"];
    folder::check(out, shared.into_iter())?;
    let paths = subject.map_or_else(bundled_paths, |path| vec![path.to_owned()]);
    // The cache has no scripts and no values.
    let (mut checker, status) = check::checked(&paths, &Options { cache: None, ..options }, check::Format::Text);
    if status == Err(Failure::Environment) {
        return status;
    }
    let chapters = progress::during(&mut checker, |checker| checker.chapters());
    let site = Site::new(&checker, &chapters, subject);
    let texts =
        [index::front(&site), index::search(&site), include_str!("mlr.css").into(), include_str!("mlr.js").into()];
    let pages = site.pages.iter().map(|page| (&*page.file, page::write(&site, page)));
    folder::write(out, &pages.chain(shared.into_iter().zip(texts)).collect::<Vec<_>>())?;
    let count = count(site.pages.len() + 1, "page");
    terminal::print(&format!("wrote {count}; open {}", out.join(shared[0]).display()))?;
    leave_to_exit(checker);
    status
}

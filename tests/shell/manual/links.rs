//! Each relative link leads to a file and a heading that exist.

use super::{Page, pages};
use crate::repository;
use pulldown_cmark::{Event, Tag, TagEnd};
use std::path::PathBuf;

struct Link {
    offset: usize,
    file: PathBuf,
    anchor: Option<String>,
}

fn relative_links(page: &Page) -> Vec<Link> {
    let mut links = Vec::new();
    for (event, range) in page.parse().into_offset_iter() {
        let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = event else { continue };
        if dest_url.contains("://") {
            continue;
        }
        let (path, anchor) = match dest_url.split_once('#') {
            Some((path, anchor)) => (path, Some(anchor.into())),
            None => (&*dest_url, None),
        };
        let file = if path.is_empty() { page.path.clone() } else { page.path.parent().unwrap().join(path) };
        links.push(Link { offset: range.start, file, anchor });
    }
    links
}

/// The anchors that GitHub gives the headings.
fn anchors(page: &Page) -> Vec<String> {
    let mut anchors = Vec::new();
    let mut text = String::new();
    for event in page.parse() {
        match event {
            Event::Start(Tag::Heading { .. }) => text.clear(),
            Event::Text(part) | Event::Code(part) => text += &part,
            Event::End(TagEnd::Heading(_)) => {
                let is_dropped = |it: char| !it.is_alphanumeric() && !"-_ ".contains(it);
                anchors.push(text.to_lowercase().replace(is_dropped, "").replace(' ', "-"));
            }
            _ => {}
        }
    }
    anchors
}

#[test]
fn links_and_anchors_resolve() {
    let mut broken = Vec::new();
    for page in pages() {
        for Link { offset, file, anchor } in relative_links(&page) {
            if !file.exists() {
                broken.push(format!("{}: there is no {}", page.location(offset), file.display()));
            } else if let Some(anchor) = anchor.filter(|it| !anchors(&Page::read(&file)).contains(it)) {
                broken.push(format!("{}: {} has no #{anchor}", page.location(offset), file.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn the_readme_links_every_page() {
    let readme = Page::read(&repository().join("README.md"));
    let links = relative_links(&readme);
    for page in pages().iter().filter(|it| it.path != readme.path) {
        assert!(links.iter().any(|it| it.file == page.path), "{}", page.path.display());
    }
}

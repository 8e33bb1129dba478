//! The documents agree with the tools: man pages and completions are current, and how-tos run.

mod common;

use common::{Sandbox, files_in, repository};
use std::fs;

/// `LINESCAN_REGENERATE=1 cargo test --test docs generated` writes them again.
#[test]
fn generated_files_are_current() {
    let sandbox = Sandbox::new();
    for source in files_in(repository().join("src/bin")) {
        let tool = source.file_stem().unwrap().to_str().unwrap();
        for (kind, name) in [
            ("man", format!("man/{tool}.1")),
            ("overview", "man/linescan.7".to_owned()),
            ("bash", format!("completions/{tool}.bash")),
            ("zsh", format!("completions/_{tool}")),
            ("fish", format!("completions/{tool}.fish")),
        ] {
            let fresh = sandbox
                .run(&format!("{tool} --generate {kind}"))
                .exits(0)
                .stdout;
            let path = repository().join(&name);
            if std::env::var_os("LINESCAN_REGENERATE").is_some() {
                fs::write(&path, &fresh).unwrap();
            }
            let stored = fs::read(&path).unwrap_or_default();
            assert!(
                stored == fresh,
                "{name} is stale: run this test with LINESCAN_REGENERATE=1"
            );
        }
    }
}

/// The contents of the fenced blocks of one language.
fn fenced<'a>(page: &'a str, language: &'a str) -> impl Iterator<Item = &'a str> {
    let blocks = page.split("```").skip(1).step_by(2);
    blocks.filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// A how-to's `sh` blocks run as one script, which must print each line of its `output` blocks.
/// `LINESCAN_HOWTO=name` picks one page.
#[test]
fn how_tos_run_and_print_what_they_show() {
    let only = std::env::var("LINESCAN_HOWTO").unwrap_or_default();
    for path in files_in(repository().join("docs/howto")) {
        if !path.file_name().unwrap().to_string_lossy().contains(&only) {
            continue;
        }
        let page = fs::read_to_string(&path).unwrap();
        let script: String = fenced(&page, "sh").collect();
        assert!(!script.is_empty(), "{} has no commands", path.display());
        let sandbox = Sandbox::new();
        // The how-tos refer to `examples/` as a user in a checkout would.
        let examples = repository().join("examples");
        let link = format!(
            "ln -s {} examples",
            shlex::try_quote(examples.to_str().unwrap()).unwrap()
        );
        let printed = sandbox.ok(&format!("{link}\nexec 2>&1\n{script}"));
        for line in fenced(&page, "output").flat_map(str::lines) {
            assert!(
                printed.contains(line.trim()),
                "{} shows `{line}`, but it printed:\n{printed}",
                path.display()
            );
        }
    }
}

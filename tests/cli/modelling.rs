//! Every recipe of `docs/modelling.md` must give what the page says.

use crate::run::shell;

#[test]
fn the_recipes_print_what_the_page_shows() {
    let page = include_str!("../../docs/modelling.md");
    let recipes = Vec::from_iter(page.split("```").skip(1).step_by(2));
    assert!(recipes.len() >= 7);
    let has_python = std::process::Command::new("python3").arg("--version").output().is_ok();
    for recipe in recipes.into_iter().filter(|recipe| has_python || !recipe.contains("python3")) {
        let (mut script, mut expected) = (String::from("set -e\n"), String::new());
        for step in recipe.split("\n$ ").skip(1) {
            let (command, text) = step.trim_end().split_once('\n').unwrap();
            match command.strip_prefix("cat ") {
                Some(name) => script += &format!("cat >{name} <<'END'\n{text}\nEND\n"),
                None => {
                    script += &format!("{command} 2>/dev/null\n");
                    expected += &format!("{text}\n");
                }
            }
        }
        assert_eq!(shell(0, &script).out, expected, "{recipe}");
    }
}

//! The commands that tell about cases, and run nothing.

use super::arguments::CaseArguments;
use super::console::{print, warn};
use crate::case::document::suggest;
use crate::case::{builtin, schema};
use crate::plan::{Case, describe};
use crate::trouble::{Result, Trouble};

pub fn check(arguments: &CaseArguments) -> Result<()> {
    let case = Case::read(&arguments.case, &arguments.set, None)?;
    let (text, warnings) = describe(&case)?;
    print(text);
    warn(&warnings);
    Ok(())
}

pub fn list_builtin() {
    for (name, text) in builtin::CASES {
        let title = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        print(format!("{name:19}{title}"));
    }
}

pub fn print_builtin(name: &str) -> Result<()> {
    let Some(text) = builtin::text(name) else {
        let problem = format!("there is no built-in case {name:?}");
        return Err(Trouble::input(problem, suggest(name, &builtin::names())));
    };
    print(text);
    Ok(())
}

pub fn print_schema() {
    print(format!("{:#}", *schema::SCHEMA));
}

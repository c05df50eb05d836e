//! `elm.json`. Only what checking needs is read: a licence or a summary may be anything.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;

use super::version::{self, Range, Version};
use crate::base::encoding::{Encoding, require_utf8};
use crate::base::error::Error;
use crate::base::files::Files;
use crate::base::source::Source;
use crate::base::symbol::Symbol;
use crate::lang::elm::syntax::is_module_name;

pub const FILE_NAME: &str = "elm.json";

/// The title of the error for a manifest that is not for Elm 0.19.
pub const OTHER_ELM: &str = "ELM VERSION MISMATCH";

pub enum Manifest {
    Application(Application),
    Package(Library),
}

pub struct Application {
    pub elm: Version,
    pub folders: Vec<String>,
    pub direct: BTreeMap<Symbol, Version>,
    pub indirect: BTreeMap<Symbol, Version>,
    pub test_direct: BTreeMap<Symbol, Version>,
    pub test_indirect: BTreeMap<Symbol, Version>,
}

/// The manifest of a package.
pub struct Library {
    pub name: Symbol,
    /// The compilers that it is for.
    pub elm: Range,
    pub exposed: Vec<Symbol>,
    pub dependencies: BTreeMap<Symbol, Range>,
    pub test_dependencies: BTreeMap<Symbol, Range>,
    /// Whether it has `source-directories`.
    pub lists_folders: bool,
}

impl Manifest {
    /// The names of its direct dependencies.
    pub fn direct(&self) -> Vec<Symbol> {
        match self {
            Manifest::Application(application) => application.direct.keys().copied().collect(),
            Manifest::Package(library) => library.dependencies.keys().copied().collect(),
        }
    }

    pub fn test_direct(&self) -> Vec<Symbol> {
        match self {
            Manifest::Application(application) => application.test_direct.keys().copied().collect(),
            Manifest::Package(library) => library.test_dependencies.keys().copied().collect(),
        }
    }

    /// A package that stands in two lists, with their names. The compiler allows only a direct test dependency that
    /// is also an indirect one of the application, at the same version.
    pub fn listed_twice(&self) -> Option<(Symbol, [&'static str; 2])> {
        let Application { direct, indirect, test_direct, test_indirect, .. } = match self {
            Manifest::Application(application) => application,
            Manifest::Package(Library { dependencies, test_dependencies, .. }) => {
                let package = dependencies.keys().find(|package| test_dependencies.contains_key(package))?;
                return Some((*package, ["dependencies", "test-dependencies"]));
            }
        };
        let lists = [
            ("dependencies.direct", direct),
            ("dependencies.indirect", indirect),
            ("test-dependencies.direct", test_direct),
            ("test-dependencies.indirect", test_indirect),
        ];
        let mut seen = BTreeMap::new();
        for (name, list) in lists {
            for (&package, &version) in list {
                match seen.insert(package, (name, version)) {
                    None => {}
                    Some(("dependencies.indirect", same))
                        if name == "test-dependencies.direct" && same == version => {}
                    Some((first, _)) => return Some((package, [first, name])),
                }
            }
        }
        None
    }
}

pub fn read(files: &dyn Files, path: &Path) -> Result<Manifest, Error> {
    parse(&files.source(path)?)
}

pub fn parse(source: &Arc<Source>) -> Result<Manifest, Error> {
    let path = source.path();
    // To JSON a carriage return is only white space.
    if let Some(error) =
        require_utf8(source, "Elm").filter(|_| source.encoding() != Encoding::CarriageReturns)
    {
        return Err(Error::new(path, error.message.trim_start_matches("this file ")));
    }
    let json: Value = serde_json::from_str(source.text())
        .map_err(|error| Error::new(path, format!("is not valid JSON: {error}")))?;
    let reader = Reader { path: path.to_owned(), json };
    match reader.field("type").and_then(Value::as_str) {
        Some("application") => reader.application().map(Manifest::Application),
        Some("package") => reader.library().map(Manifest::Package),
        _ => Err(reader.wrong("type", r#""application" or "package""#)),
    }
}

/// The manifest `own` with the dependencies that `other` lists, if both are JSON and have any.
pub fn with_dependencies_of(own: &str, other: &str) -> Option<String> {
    let mut own: Value = serde_json::from_str(own).ok()?;
    let mut other: Value = serde_json::from_str(other).ok()?;
    *own.get_mut("dependencies")? = other.get_mut("dependencies")?.take();
    if let (Some(own), Some(other)) = (own.get_mut("test-dependencies"), other.get_mut("test-dependencies")) {
        *own = other.take();
    }
    serde_json::to_string_pretty(&own).ok()
}

/// `author/name`. It becomes a path, so nothing else may pass.
fn package_name(text: &str) -> Option<Symbol> {
    let is_part = |part: &str| {
        !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    text.split_once('/').filter(|(author, name)| is_part(author) && is_part(name)).map(|_| Symbol::new(text))
}

struct Reader {
    path: PathBuf,
    json: Value,
}

impl Reader {
    /// `name` may lead into objects, as in `dependencies.direct`.
    fn field(&self, name: &str) -> Option<&Value> {
        name.split('.').try_fold(&self.json, |object, key| object.get(key))
    }

    fn error(&self, message: String) -> Error {
        Error::new(&self.path, message)
    }

    fn wrong(&self, name: &str, form: &str) -> Error {
        match self.field(name) {
            None => self.error(format!("has no field `{name}`; add it, with {form}")).titled("MISSING FIELD"),
            Some(_) => self.error(format!("its field `{name}` must be {form}")),
        }
    }

    fn text<T>(&self, name: &str, form: &str, parse: impl Fn(&str) -> Option<T>) -> Result<T, Error> {
        self.field(name).and_then(Value::as_str).and_then(parse).ok_or_else(|| self.wrong(name, form))
    }

    fn packages<T>(
        &self,
        name: &str,
        example: &str,
        parse: fn(&str) -> Option<T>,
    ) -> Result<BTreeMap<Symbol, T>, Error> {
        let entries = match self.field(name) {
            Some(Value::Object(entries)) => entries,
            None if name.starts_with("test-") => return Ok(BTreeMap::new()),
            _ => return Err(self.wrong(name, &format!(r#"an object like {{ "elm/core": "{example}" }}"#))),
        };
        let entry = |(package, value): (&String, &Value)| {
            let misnamed =
                || self.error(format!("{package:?} in `{name}` is not a package's name; write author/name"));
            let misversioned =
                || self.error(format!(r#"`{name}` gives {package} as {value}; write it like "{example}""#));
            Ok((
                package_name(package).ok_or_else(misnamed)?,
                value.as_str().and_then(parse).ok_or_else(misversioned)?,
            ))
        };
        entries.iter().map(entry).collect()
    }

    fn require_supported(&self, elm: &Range) -> Result<(), Error> {
        if elm.is_disjoint(&version::supported_elm()) {
            return Err(self
                .error(format!("asks for Elm {elm}, but retyck reads Elm 0.19; change `elm-version`"))
                .titled(OTHER_ELM));
        }
        Ok(())
    }

    fn require_core(&self, is_listed: bool, field: &str) -> Result<(), Error> {
        if is_listed {
            Ok(())
        } else {
            Err(self
                .error(format!("lacks elm/core, which all Elm code needs; add it to `{field}`"))
                .titled("MISSING DEPENDENCY"))
        }
    }

    fn application(&self) -> Result<Application, Error> {
        let elm = self.text("elm-version", r#"a version like "0.19.1""#, Version::parse)?;
        self.require_supported(&Range::singleton(elm))?;
        let folders = (self.field("source-directories").and_then(Value::as_array))
            .filter(|folders| !folders.is_empty())
            .and_then(|folders| folders.iter().map(|folder| folder.as_str().map(String::from)).collect())
            .ok_or_else(|| {
                self.wrong("source-directories", r#"a list of one folder or more, like ["src"]"#)
            })?;
        let versions = |name| self.packages(name, "1.0.5", Version::parse);
        let application = Application {
            elm,
            folders,
            direct: versions("dependencies.direct")?,
            indirect: versions("dependencies.indirect")?,
            test_direct: versions("test-dependencies.direct")?,
            test_indirect: versions("test-dependencies.indirect")?,
        };
        self.require_core(application.direct.contains_key(&super::core_name()), "dependencies.direct")?;
        Ok(application)
    }

    fn library(&self) -> Result<Library, Error> {
        let name = self.text("name", r#"a name like "author/project""#, package_name)?;
        let elm = self.text("elm-version", r#"a range like "0.19.0 <= v < 0.20.0""#, version::parse_range)?;
        self.require_supported(&elm)?;
        let ranges = |name| self.packages(name, "1.0.0 <= v < 2.0.0", version::parse_range);
        let (dependencies, test_dependencies) = (ranges("dependencies")?, ranges("test-dependencies")?);
        let core = super::core_name();
        self.require_core(name == core || dependencies.contains_key(&core), "dependencies")?;
        let lists_folders = self.field("source-directories").is_some();
        Ok(Library { name, elm, exposed: self.exposed()?, dependencies, test_dependencies, lists_folders })
    }

    fn exposed(&self) -> Result<Vec<Symbol>, Error> {
        let lists = match self.field("exposed-modules") {
            Some(Value::Array(modules)) => Some(vec![modules]),
            Some(Value::Object(groups)) => groups.values().map(Value::as_array).collect(),
            _ => None,
        };
        let lists = lists
            .ok_or_else(|| self.wrong("exposed-modules", "a list of modules, or an object of such lists"))?;
        let module = |value: &Value| match value.as_str() {
            Some(name) if is_module_name(name) => Ok(Symbol::new(name)),
            _ => Err(self
                .error(format!(r#"{value} in `exposed-modules` is not a module's name like "Json.Decode""#))),
        };
        lists.into_iter().flatten().map(module).collect()
    }
}

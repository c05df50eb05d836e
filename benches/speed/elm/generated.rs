//! Generates an application of any size: features that use earlier features, and one module that all of them use.

const SHARED: &str = include_str!("generated/Shared.elm");
const FEATURE: &str = include_str!("generated/Feature.elm");

/// The number of features in a folder, which one more module gathers.
const AREA: usize = 25;

/// The name and the text of each module, about `lines` lines in all. `Main` reaches every one.
pub fn project(lines: usize) -> Vec<(String, String)> {
    let count = (lines / FEATURE.lines().count()).max(1);
    let features: Vec<String> =
        (0..count).map(|index| format!("Area{}.Feature{index}", index / AREA)).collect();
    let areas: Vec<String> = (0..count.div_ceil(AREA)).map(|index| format!("Area{index}")).collect();

    let mut modules = vec![("Shared".to_owned(), SHARED.to_owned()), gathering("Main", &areas)];
    modules.extend(areas.iter().zip(features.chunks(AREA)).map(|(area, features)| gathering(area, features)));
    for (index, name) in features.iter().enumerate() {
        // `Shared` has all that a feature wants of another, so it stands in where there is no earlier one.
        let earlier = |other: usize| if other < index { features[other].as_str() } else { "Shared" };
        let text = FEATURE
            .replace("module Feature", &format!("module {name}"))
            .replace("import Parent", &format!("import {}", earlier(index / 2)))
            .replace("import Sibling", &format!("import {}", earlier(index - index % AREA)))
            .replace("Widget", &format!("Item{index}"))
            .replace("widget", &format!("item{index}"));
        modules.push((name.clone(), text));
    }
    modules
}

fn gathering(name: &str, parts: &[String]) -> (String, String) {
    let imports: String = parts.iter().map(|part| format!("import {part}\n")).collect();
    let titles: Vec<String> = parts.iter().map(|part| format!("{part}.title")).collect();
    let body = format!("String.concat\n        [ {}\n        ]", titles.join("\n        , "));
    let text =
        format!("module {name} exposing (title)\n\n{imports}\n\ntitle : String\ntitle =\n    {body}\n");
    (name.to_owned(), text)
}

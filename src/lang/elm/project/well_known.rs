//! The packages of modules that many programs import, for telling what to install.

use crate::base::symbol::Symbol;

const PACKAGES: &[(&str, &str)] = &[
    ("elm/browser", "Browser Browser.Dom Browser.Events Browser.Navigation"),
    ("elm/bytes", "Bytes Bytes.Decode Bytes.Encode"),
    ("elm/file", "File File.Download File.Select"),
    ("elm/html", "Html Html.Attributes Html.Events Html.Keyed Html.Lazy"),
    ("elm/http", "Http"),
    ("elm/json", "Json.Decode Json.Encode"),
    ("elm/parser", "Parser Parser.Advanced"),
    ("elm/random", "Random"),
    ("elm/regex", "Regex"),
    ("elm/svg", "Svg Svg.Attributes Svg.Events Svg.Keyed Svg.Lazy"),
    ("elm/time", "Time"),
    ("elm/url", "Url Url.Builder Url.Parser Url.Parser.Query"),
    ("elm-explorations/linear-algebra", "Math.Matrix4 Math.Vector2 Math.Vector3 Math.Vector4"),
    ("elm-explorations/markdown", "Markdown"),
    ("elm-explorations/test", "Expect Fuzz Test Test.Html.Event Test.Html.Query Test.Html.Selector"),
    ("elm-explorations/webgl", "WebGL WebGL.Settings WebGL.Texture"),
    ("elm-community/list-extra", "List.Extra"),
    ("elm-community/maybe-extra", "Maybe.Extra"),
    ("elm-community/result-extra", "Result.Extra"),
    ("elm-community/string-extra", "String.Extra"),
    ("mdgriffith/elm-ui", "Element Element.Background Element.Border Element.Font Element.Input"),
    ("NoRedInk/elm-json-decode-pipeline", "Json.Decode.Pipeline"),
    ("rtfeldman/elm-css", "Css Html.Styled Html.Styled.Attributes Html.Styled.Events"),
];

pub fn well_known_package(module: Symbol) -> Option<&'static str> {
    let has_it = |modules: &str| modules.split(' ').any(|name| name == module.as_str());
    PACKAGES.iter().find(|(_, modules)| has_it(modules)).map(|&(package, _)| package)
}

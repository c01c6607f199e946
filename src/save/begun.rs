//! A preset as it was before it had names for its layers, or parameters. A set that was begun then can still be finished.

use crate::recipe::{Field, Recipe};

/// `text` without the uses of a parameter that change nothing: adding 0 at the end of a sum, or multiplying by 1 at the
/// start of a product.
fn without_neutral(text: &str, name: &str, value: f64) -> String {
    let (text, mut pairs) = (format!("({text})"), Vec::new());
    if value == 0.0 {
        pairs.extend(
            ["+", "-"].iter().flat_map(|sign| [")", ","].map(|end| (format!(" {sign} {name}{end}"), end))),
        );
    } else if value == 1.0 {
        pairs.extend(["(", "+ ", "- "].map(|start| (format!("{start}{name} * "), start)));
    }
    let shorter = pairs.iter().fold(text, |text, (with, without)| text.replace(with, without));
    shorter[1..shorter.len() - 1].into()
}

/// The same picture with no layer's name and no parameter, if that is another recipe.
pub fn as_first_released(recipe: &Recipe) -> Option<Recipe> {
    let mut plain = recipe.clone();
    let parameters = std::mem::take(&mut plain.parameters);
    plain.layers.iter_mut().for_each(|layer| layer.name.clear());
    for (_, Field { formula, .. }) in plain.fields_mut() {
        let Some(formula) = formula else { continue };
        let shorter = parameters.iter().fold(formula.to_string(), |text, (name, parameter)| {
            without_neutral(&text, name, parameter.value)
        });
        *formula = shorter.parse().ok()?;
    }
    // A formula that still names a parameter is not valid.
    (plain != *recipe && plain.validate().is_ok()).then_some(plain)
}

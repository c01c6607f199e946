//! The export dialog's lists.

use std::collections::BTreeMap;

use serde::Serialize;

#[derive(Serialize)]
pub struct Question {
    label: &'static str,
    answer: String,
    answers: Vec<String>,
}

pub struct Questions {
    /// The words that the artist has picked, by the list's label.
    pub chosen: BTreeMap<String, String>,
    pub asked: Vec<Question>,
}

impl Questions {
    /// Adds a list, and gives what is chosen in it, or else the `usual` answer.
    pub fn ask<T: Copy + PartialEq>(
        &mut self,
        label: &'static str,
        usual: T,
        all: &[T],
        words: impl Fn(T) -> String,
    ) -> T {
        let all: Vec<_> =
            Some(usual).filter(|usual| !all.contains(usual)).into_iter().chain(all.iter().copied()).collect();
        let answer = all
            .iter()
            .copied()
            .find(|&answer| Some(&words(answer)) == self.chosen.get(label))
            .unwrap_or(usual);
        self.asked.push(Question {
            label,
            answer: words(answer),
            answers: all.into_iter().map(words).collect(),
        });
        answer
    }

    pub fn ask_whether(&mut self, label: &'static str, usual: bool) -> bool {
        self.ask(label, usual, &[true, false], |is_on| if is_on { "Yes" } else { "No" }.into())
    }
}

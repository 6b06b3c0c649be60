//! Puts into descriptions what Orca would otherwise not say.
//!
//! On AT-SPI, AccessKit passes on a value only as a bare number, and a message only in a way that
//! Orca has known since version 45. But every Orca reads the description of the control that has
//! the focus: when it gets it, and whenever the description changes. So a description starts with
//! the value in words, and while its control has the focus it is replaced by each piece of news.

use egui::accesskit::{Node, NodeId, Role, TextSelection, TreeUpdate};

#[derive(Default)]
pub struct Narration {
    focus: Option<Focus>,
    /// Those that are on show, and have been told.
    messages: Vec<(NodeId, String)>,
}

struct Focus {
    id: NodeId,
    /// As of the latest frame.
    words: [String; 2],
    /// What stands in for its description.
    told: String,
}

impl Narration {
    pub fn rewrite(&mut self, tree: &mut TreeUpdate) {
        let messages = self.new_messages(tree);
        let earlier = self.focus.take();
        for (id, node) in &mut tree.nodes {
            describe_text(node);
            let words = words_of(node);
            let earlier = earlier.as_ref().filter(|earlier| earlier.id == *id);
            let told = if *id == tree.focus {
                let told = match earlier {
                    Some(earlier) => earlier.news(node, &messages),
                    None => sentences(messages.iter().chain(&words)),
                };
                let focus = self.focus.insert(Focus {
                    id: *id,
                    words,
                    told,
                });
                focus.told.clone()
            } else {
                // Orca hears of a change before it hears that the focus has left, and would read it.
                earlier.map_or_else(|| sentences(&words), |earlier| earlier.told.clone())
            };
            if !told.is_empty() {
                node.set_description(told);
            }
        }
    }

    /// Also keeps a newer Orca from saying them twice.
    fn new_messages(&mut self, tree: &mut TreeUpdate) -> Vec<String> {
        let told = std::mem::take(&mut self.messages);
        for (id, node) in tree
            .nodes
            .iter_mut()
            .filter(|(_, node)| node.live().is_some())
        {
            node.clear_live();
            let text = node.label().or(node.value()).unwrap_or_default();
            self.messages.push((*id, text.to_owned()));
        }
        let new = self
            .messages
            .iter()
            .filter(|message| !told.contains(message));
        new.map(|(_, text)| text.clone()).collect()
    }
}

/// Orca 43 asks for a field's text in a way that AccessKit lacks. If the text is selected, as it is
/// in each of ours at first, it then says nothing at all of the field.
fn describe_text(node: &mut Node) {
    let (Role::TextInput, Some(text)) = (node.role(), node.value().map(str::to_owned)) else {
        return;
    };
    let is_whole = |selection: &&TextSelection| {
        let length = (selection.anchor.character_index).abs_diff(selection.focus.character_index);
        length > 0 && length == text.chars().count()
    };
    if let Some(&TextSelection { focus, .. }) = node.text_selection().filter(is_whole) {
        node.set_text_selection(TextSelection {
            anchor: focus,
            focus,
        });
        node.set_description(format!("{text}, selected"));
    } else {
        node.set_description(text);
    }
}

/// A knob's or a menu's value, and its description. Orca reads a knob's bare number by itself.
fn words_of(node: &Node) -> [String; 2] {
    let is_read = |text: &str| node.numeric_value().is_some() && text.parse::<f64>().is_ok();
    let value = (node.value()).filter(|text| has_value(node) && !is_read(text));
    [value, node.description()].map(|text| text.unwrap_or("").to_owned())
}

fn has_value(node: &Node) -> bool {
    matches!(node.role(), Role::Slider | Role::ComboBox)
}

impl Focus {
    /// What a control that has kept the focus is to say now.
    fn news(&self, node: &Node, messages: &[String]) -> String {
        let words = words_of(node);
        // What a button will do next is no news, and nor is what the user has just typed.
        let changes = (words.iter().zip(&self.words))
            .filter(|(now, before)| has_value(node) && now != before);
        let news = match messages {
            [] => sentences(changes.map(|(now, _)| now)),
            _ => sentences(messages),
        };
        if news.is_empty() {
            self.told.clone()
        } else if news == self.told {
            // The same news again must still be a change.
            news + " "
        } else {
            news
        }
    }
}

fn sentences<'a>(texts: impl IntoIterator<Item = &'a String>) -> String {
    let spoken = texts.into_iter().filter(|text| !text.is_empty());
    let stop = |text: &String| if text.ends_with(['.', '?']) { "" } else { "." };
    let sentences: Vec<_> = spoken.map(|text| format!("{text}{}", stop(text))).collect();
    sentences.join(" ")
}

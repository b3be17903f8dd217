//! Making a link to what is on show, and following one.

use egui::{Context, Event};

use super::{
    App,
    frame::{Action, Sharing},
    live::lessons,
};
use crate::{
    engine::Draft,
    files::{
        Document,
        link::{self, Link},
        prose::is_web_address,
    },
};

impl App {
    /// Follows the address that the program was started at, or that its page has moved to.
    pub(super) fn open_address(&mut self, ctx: &Context, address: &str) {
        // On the desktop there is no course page around the window, and no way back to its menus.
        self.is_embedded = self.own_site.is_some() && link::is_embedded(address);
        match Link::read(address, &lessons::by_name()) {
            Ok(None) => {}
            Ok(Some(link)) => self.act(ctx, Action::FollowLink(Box::new(link))),
            Err(message) => {
                if !self.has_unsaved_answers() {
                    let settings = Draft::default();
                    self.follow_link(&Link {
                        document: Document::for_bare_launch(&settings),
                        settings,
                        page: None,
                    });
                }
                self.notices.show_error(message);
            }
        }
        ctx.request_repaint();
    }

    /// A link may be pasted anywhere but into a field of text.
    pub(super) fn follow_pasted_link(&mut self, ctx: &Context) {
        let pasted = |event: &Event| match event {
            Event::Paste(text) if text.split_whitespace().next().is_some_and(is_web_address) => {
                Some(text.clone())
            }
            _ => None,
        };
        let address = ctx.input(|input| input.events.iter().find_map(pasted));
        match address.filter(|_| !ctx.text_edit_focused()).as_deref().map(Action::following) {
            Some(Ok(action)) => self.act(ctx, action),
            Some(Err(message)) => self.notices.show_error(message),
            None => {}
        }
    }

    pub(super) fn is_at_lesson_of(&self, link: &Link) -> bool {
        self.lesson
            .as_ref()
            .is_some_and(|lesson| lesson.worksheet().lesson.without_answers() == link.document)
    }

    /// A link to the lesson that is open only turns its pages, so the answers stay.
    pub(super) fn follow_link(&mut self, link: &Link) {
        if !self.is_at_lesson_of(link) {
            match link.opening() {
                Ok(opening) => self.open(opening),
                Err(error) => return self.notices.show_error(error),
            }
        }
        if let Some((lesson, page)) = self.lesson.as_ref().zip(link.page)
            && page != lesson.page
        {
            self.turn_lesson_page(page as isize - lesson.page as isize);
        }
    }

    pub(super) fn copy_link(&mut self, ctx: &Context) {
        let Some(site) = self.own_site.as_ref().or(self.preferences.site.as_ref()) else {
            return self.dialogs.ask_for_site(String::new());
        };
        let (fragment, contents) = match &self.lesson {
            Some(lesson) => (
                link::to_lesson(&lesson.worksheet().lesson, lesson.page, &lessons::by_name()),
                format!("It opens this lesson at page {}, with no answers.", lesson.page + 1),
            ),
            None => (
                link::to_lanes(&self.session.all_settings(), &self.session.view),
                "It opens these settings, lanes and view. The spins start afresh.".into(),
            ),
        };
        match fragment {
            Ok(fragment) => {
                let address = format!("{}#{fragment}", link::site_of(site));
                ctx.copy_text(address.clone());
                self.dialogs.share(Sharing::new(address, contents, self.own_site.is_none()));
            }
            Err(cause) => self.notices.show_error(format!("No link can be made: {cause}.")),
        }
    }
}

//! What the mouse does.

use crossterm::event::MouseButton::{Left, Right};
use crossterm::event::MouseEvent;
use crossterm::event::MouseEventKind::{self, Down, Moved, ScrollDown, ScrollUp, Up};
use ratatui::layout::{Position, Rect};

use super::App;
use crate::analysis::Place;
use crate::error::Result;
use crate::explorer::input::{Action, Cursor, Drag, Mode, Target, Topic};
use crate::explorer::parameters::{Edit, Gesture, Nudge, Parameter, Viewpoint, rounded_range};
use crate::explorer::picture::lock_of;
use crate::study::{Field, Value, View};

impl App {
    pub(super) fn point_at(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) -> Result<()> {
        let position = Position::new(column, row);
        let target = self.ui.layout.target_at(position);
        if !matches!(kind, Moved | MouseEventKind::Drag(_) | Up(_)) {
            self.ui.message = None;
        }
        match kind {
            Moved | Down(Left) | MouseEventKind::Drag(Left)
                if let Some((_, Target::Plot(plot))) = target
                    && self.ui.mode == Mode::Browse
                    && plot.panel == 0
                    && self.picture().cursor.is_some() =>
            {
                let [mu, upright] = plot.values_at(position);
                (self.ui.place, self.ui.cursor) = (Some(Place { mu, upright }), None);
                self.redraw();
            }
            Moved if self.ui.mode == Mode::Browse => match target {
                Some((_, Target::Plot(plot))) => {
                    (self.ui.cursor, self.ui.message) = (Cursor::nearest(self.picture(), plot, position), None)
                }
                _ => self.ui.cursor = None,
            },
            Down(Left) => return self.click(target, position),
            Down(Right) if matches!(target, Some((_, Target::Plot(_)))) => return self.act(Action::Jump),
            MouseEventKind::Drag(Left) => self.ui.drag.iter_mut().for_each(|drag| drag.to = position),
            Up(Left) => {
                if let Some(drag) = self.ui.drag.take() {
                    self.zoom_to(Drag { to: position, ..drag })?;
                    self.replan();
                }
            }
            ScrollUp => return self.turn_wheel(target, position, Nudge::Up),
            ScrollDown => return self.turn_wheel(target, position, Nudge::Down),
            _ => {}
        }
        Ok(())
    }

    fn click(&mut self, target: Option<(Rect, Target)>, position: Position) -> Result<()> {
        match (&self.ui.mode, target) {
            (Mode::Finder { .. }, Some((_, Target::Offer(offer)))) => return self.take_offer(offer),
            (Mode::Contents { .. }, Some((_, Target::Offer(lesson)))) => return self.open_lesson(lesson),
            (Mode::Browse, _) => {}
            _ => {
                self.ui.close_mode();
                return Ok(());
            }
        }
        let Some((area, target)) = target else { return Ok(()) };
        match target {
            Target::Act(action) => return self.act(action),
            Target::Parameter(parameter) if parameter == self.parameter() && self.ui.topic == Topic::Parameter => {
                return self.act(Action::AskForSelected);
            }
            Target::Parameter(parameter) => (self.ui.selected, self.ui.topic) = (parameter, Topic::Parameter),
            Target::Panel(panel) => (self.scene().panel, self.ui.topic) = (panel, Topic::Panel),
            Target::Plot(placement) => {
                (self.scene().panel, self.ui.topic) = (placement.panel, Topic::Panel);
                self.ui.drag = Some(Drag { placement, from: position, to: position });
            }
            Target::Context([from, to]) => {
                let share = (f64::from(position.x - area.x) + 0.5) / f64::from(area.width);
                let mu = (100.0 * (from + share * (to - from))).round() / 100.0;
                self.edit(Parameter::Mu.set_to(self.study(), Value::Number(mu)), Gesture::Nudged)?;
            }
            Target::Table | Target::Offer(_) => {}
        }
        self.replan();
        Ok(())
    }

    fn turn_wheel(&mut self, target: Option<(Rect, Target)>, position: Position, nudge: Nudge) -> Result<()> {
        match (&self.ui.mode, target.map(|(_, target)| target)) {
            (Mode::Finder { .. } | Mode::Contents { .. }, _) => self.move_in_list(nudge.opposite()),
            (Mode::Help, _) | (Mode::Browse, Some(Target::Table)) => self.ui.scroll_rows(nudge.opposite()),
            (Mode::Browse, Some(Target::Parameter(parameter))) => return self.act(Action::Adjust(parameter, nudge)),
            (Mode::Browse, Some(Target::Act(Action::GoToView(_)))) => self.act(Action::NextView(nudge.opposite()))?,
            (Mode::Browse, Some(Target::Context(_))) => return self.act(Action::Zoom(nudge)),
            (Mode::Browse, Some(Target::Plot(placement))) if self.shows_range(placement.panel) => {
                let around_pointer =
                    Viewpoint { chosen: placement.values_at(position)[0], ..self.selection().viewpoint_or_guess() };
                self.editor.zoom(around_pointer.zoomed(0.7_f64.powf(nudge.sign()), 0.0))?;
                self.replan();
            }
            _ => {}
        }
        Ok(())
    }

    /// Whether the x axis of a panel is the range of μ.
    fn shows_range(&self, panel: usize) -> bool {
        let is_curve = !matches!(self.view(), View::Sweep | View::Map | View::Fit);
        is_curve && self.picture().figure.panels.get(panel).is_some_and(|panel| panel.is_against_mu)
    }

    /// A range of μ is computed anew. Any other axis is locked to the part that was dragged over.
    fn zoom_to(&mut self, drag: Drag) -> Result<()> {
        let Some(corners) = drag.corners() else { return Ok(()) };
        let [x, y] = [0, 1].map(|axis| corners.map(|corner| corner[axis])).map(|[p, q]| [p.min(q), p.max(q)]);
        let Some(panel) = self.picture().figure.panels.get(drag.placement.panel).filter(|_| x[0] < x[1]) else {
            return Ok(());
        };
        if self.shows_range(drag.placement.panel) {
            return self.editor.zoom(rounded_range(x));
        }
        if let Some(heat) = &panel.heat {
            let y = if y[0] < y[1] { rounded_range(y) } else { [heat.ys[0], heat.ys[heat.ys.len() - 1]] };
            let points = heat.xs.len();
            let settings =
                [Field::Range.with(Some(rounded_range(x))), Field::MuIRange.with(Some(y)), Field::Points.with(points)];
            return self
                .editor
                .change(|study| settings.map(Edit::Set).into_iter().try_for_each(|edit| edit.apply(study)));
        }
        let mut zoomed = panel.clone();
        (zoomed.x.limits, zoomed.y.limits) = (Some(x.map(|end| panel.x.scale.apply(end))), None);
        self.editor.change_scene(|scene| {
            scene.locks.retain(|other| other.subject != zoomed.subject);
            scene.locks.push(lock_of(&zoomed));
        });
        Ok(())
    }
}

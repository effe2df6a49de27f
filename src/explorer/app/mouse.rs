//! What the mouse does.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use itertools::Itertools;
use ratatui::layout::{Position, Rect};

use super::{App, Cursor, Mode, Purpose, Topic};
use crate::error::Result;
use crate::explorer::input::keys::Action;
use crate::explorer::input::layout::{Placement, Target};
use crate::explorer::parameters::editor::Gesture;
use crate::explorer::parameters::parameter::{Edit, Parameter};
use crate::explorer::parameters::stepping::{Nudge, Viewpoint, rounded_range};
use crate::explorer::picture::stops;
use crate::report::figure::Place;
use crate::study::{Field, Lock, Scene, Value, View};

/// A shorter drag is a click, in cells.
const LEAST_DRAG: u16 = 2;

#[derive(Clone, Copy)]
pub struct Drag {
    pub placement: Placement,
    from: Position,
    to: Position,
}

impl Drag {
    /// The x and y of its two ends, once it is more than a click.
    pub fn corners(&self) -> Option<[[f64; 2]; 2]> {
        (self.from.x.abs_diff(self.to.x) >= LEAST_DRAG)
            .then(|| [self.from, self.to].map(|end| self.placement.values_at(end)))
    }
}

impl App {
    pub fn point_at(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) -> Result<()> {
        let position = Position::new(column, row);
        let target = self.layout.target_at(position);
        if !matches!(kind, MouseEventKind::Moved | MouseEventKind::Drag(_) | MouseEventKind::Up(_)) {
            self.message = None;
        }
        match kind {
            MouseEventKind::Moved if self.mode == Mode::Browse => self.hover(target, position),
            MouseEventKind::Down(MouseButton::Left) => return self.click(target, position),
            MouseEventKind::Down(MouseButton::Right) if matches!(target, Some((_, Target::Plot(_)))) => {
                return self.act(Action::Jump);
            }
            MouseEventKind::Drag(MouseButton::Left) => self.drag.iter_mut().for_each(|drag| drag.to = position),
            MouseEventKind::Up(MouseButton::Left) => {
                return self.drag.take().map_or(Ok(()), |drag| self.zoom_to(Drag { to: position, ..drag }));
            }
            MouseEventKind::ScrollUp => return self.turn_wheel(target, position, Nudge::Up),
            MouseEventKind::ScrollDown => return self.turn_wheel(target, position, Nudge::Down),
            _ => {}
        }
        Ok(())
    }

    fn hover(&mut self, target: Option<(Rect, Target)>, position: Position) {
        let Some((_, Target::Plot(placement))) = target else {
            self.cursor = None;
            return;
        };
        let [u, v] = placement.spot(position);
        let distance = |&Place { x, y }: &Place| {
            let up = y.and_then(|y| placement.window.spot(x, y)).map_or(v, |[_, up]| up);
            (placement.window.across(x) - u).hypot(up - v)
        };
        let stops = self.picture().figure.panels.get(placement.panel).map(stops).unwrap_or_default();
        let nearest = stops.iter().map(distance).position_min_by(f64::total_cmp);
        self.cursor = nearest.map(|stop| Cursor { panel: placement.panel, stop });
        self.message = None;
    }

    fn click(&mut self, target: Option<(Rect, Target)>, position: Position) -> Result<()> {
        match (&self.mode, target) {
            (Mode::Finder { .. }, Some((_, Target::Offer(offer)))) => return self.take_offer(offer),
            (Mode::Contents { .. }, Some((_, Target::Offer(lesson)))) => return self.open_lesson(lesson),
            (Mode::Browse, _) => {}
            _ => {
                self.close_mode();
                return Ok(());
            }
        }
        let Some((area, target)) = target else { return Ok(()) };
        match target {
            Target::Act(action) => return self.act(action),
            Target::Parameter(parameter) if parameter == self.parameter() && self.topic == Topic::Parameter => {
                return self.act(Action::Ask(Purpose::Value(parameter)));
            }
            Target::Parameter(parameter) => (self.selected, self.topic) = (parameter, Topic::Parameter),
            Target::Panel(panel) => (self.study.scene.panel, self.topic) = (panel, Topic::Panel),
            Target::Plot(placement) => {
                (self.study.scene.panel, self.topic) = (placement.panel, Topic::Panel);
                self.drag = Some(Drag { placement, from: position, to: position });
            }
            Target::Context([from, to]) => {
                let share = (f64::from(position.x - area.x) + 0.5) / f64::from(area.width);
                let mu = (100.0 * (from + share * (to - from))).round() / 100.0;
                return self.edit(Parameter::Mu.set_to(&self.study, Value::Number(mu)), Gesture::Nudged);
            }
            Target::Table | Target::Offer(_) => {}
        }
        self.redraw();
        Ok(())
    }

    fn turn_wheel(&mut self, target: Option<(Rect, Target)>, position: Position, nudge: Nudge) -> Result<()> {
        match (&self.mode, target.map(|(_, target)| target)) {
            (Mode::Finder { .. }, _) => self.move_in_finder(nudge.opposite()),
            (Mode::Contents { .. }, _) => self.move_in_contents(nudge.opposite()),
            (Mode::Help, _) | (Mode::Browse, Some(Target::Table)) => self.scroll_rows(nudge.opposite()),
            (Mode::Browse, Some(Target::Parameter(parameter))) => return self.act(Action::Adjust(parameter, nudge)),
            (Mode::Browse, Some(Target::Act(Action::GoToView(_)))) => {
                return self.act(Action::NextView(nudge.opposite()));
            }
            (Mode::Browse, Some(Target::Context(_))) => return self.act(Action::Zoom(nudge)),
            (Mode::Browse, Some(Target::Plot(placement))) if self.shows_range(placement.panel) => {
                let around_pointer =
                    Viewpoint { chosen: placement.values_at(position)[0], ..self.viewpoint_or_guess() };
                return self.zoom(around_pointer.zoomed(0.7_f64.powf(nudge.sign()), 0.0));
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
            return self.zoom(rounded_range(x));
        }
        if let Some(heat) = &panel.heat {
            let y = if y[0] < y[1] { rounded_range(y) } else { [heat.ys[0], heat.ys[heat.ys.len() - 1]] };
            let points = heat.xs.len();
            let settings =
                [Field::Range.with(Some(rounded_range(x))), Field::MuIRange.with(Some(y)), Field::Points.with(points)];
            return self.change(|study| settings.into_iter().try_for_each(|setting| Edit::Set(setting).apply(study)));
        }
        let mut zoomed = panel.clone();
        (zoomed.x.limits, zoomed.y.limits) = (Some(x.map(|end| panel.x.scale.apply(end))), None);
        let lock = Lock { subject: panel.subject, x: zoomed.window().x, y: zoomed.window().y };
        let others = self.study.scene.locks.iter().filter(|other| other.subject != lock.subject);
        self.replace_scene(Scene { locks: others.copied().chain([lock]).collect(), ..self.study.scene.clone() });
        Ok(())
    }
}

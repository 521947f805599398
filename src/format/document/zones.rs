//! Works out a model's clock from the offsets of a file's stamps.

use chrono::{Datelike, FixedOffset, NaiveDate, TimeDelta, Timelike, Weekday};

use super::{END, Node, START};
use crate::diagnostic::Diagnostic;
use crate::format::intake::Intake;
use crate::format::stamp;
use crate::model::{Clock, Stamp, Time};

const HOUR: TimeDelta = TimeDelta::hours(1);
/// Offsets that alternate faster than this are two zones in one file, not summer and winter time.
const SHORTEST_SEASON: TimeDelta = TimeDelta::days(60);

/// A time in UTC, and the offset that the wall clock has then.
type Instant = (Time, FixedOffset);

fn instant(stamp: Stamp) -> Option<Instant> {
    stamp.offset.map(|offset| (stamp.shown - offset, offset))
}

/// SHOP's JSON ends every stamp in `Z`, whatever its zone, so that alone says nothing.
fn is_utc(&(_, offset): &Instant) -> bool {
    offset.local_minus_utc() == 0
}

pub fn settle_clock(documents: &[Node], intake: &mut Intake) {
    let find = |test: &dyn Fn(&str) -> bool| documents.iter().find_map(|root| root.find(&test));
    let zoned = find(&stamp::has_offset);
    if zoned.is_some()
        && let Some(clock) = clock(documents, intake)
    {
        intake.model.set_clock(clock);
    }
    let Some(clock) = &intake.model.clock else {
        let warning = Diagnostic::warning("the zones of this file's stamps are left aside, as in SHOP")
            .help("each is read as the wall-clock time that it shows; give the horizon an offset to make them count");
        return zoned.into_iter().for_each(|node| intake.report(warning.clone().at(&intake.span(node.range.clone()))));
    };
    let is_moved = |text: &str| {
        let utc = stamp::parse(text).and_then(instant).filter(is_utc);
        utc.is_some_and(|(time, offset)| clock.offset_at(time + clock.offset) != offset)
    };
    if let Some(node) = find(&is_moved) {
        let warning = Diagnostic::warning("stamps in UTC are moved to the zone of the horizon, which SHOP does not do")
            .help("write the offset of the horizon, or none for wall-clock time");
        intake.report(warning.at(&intake.span(node.range.clone())));
    }
}

/// The clock that the model should take up, if the file gives cause for a new one.
fn clock(documents: &[Node], intake: &Intake) -> Option<Clock> {
    let mut instants = Vec::new();
    for root in documents {
        root.visit(&mut |node| instants.extend(node.text().and_then(stamp::parse).and_then(instant)));
    }
    instants.sort_by_key(|&(time, offset)| (time, offset.local_minus_utc()));
    instants.dedup();
    let local: Vec<Instant> = instants.iter().copied().filter(|instant| !is_utc(instant)).collect();
    let own = documents.iter().rev().find_map(|root| {
        let part = root.get(&["time"]).unwrap_or(root);
        let [start, end] = [START, END].map(|keys| stamp::parse(part.get(keys)?.text()?));
        Some([start?, end?])
    });
    let ends: Vec<Instant> = own.into_iter().flatten().filter_map(instant).collect();
    let is_zoned = !ends.iter().all(is_utc);
    if !is_zoned && intake.model.clock.is_some() {
        return None;
    }
    let is_announced = matches!(ends[..], [(_, first), (_, last)] if first != last);
    let changing = |instants: &[Instant]| seasons(instants, is_announced).filter(|seasons| seasons.len() > 1);
    let seasons = changing(&instants).or_else(|| changing(&local));
    let seasons = seasons.or_else(|| is_zoned.then(|| seasons_of_horizon(&ends)))?;
    let whole = starting_with(seasons[0].1, &seasons[1..]);

    let earlier = intake.model.horizon.as_ref().map(|horizon| [horizon.start, horizon.end]);
    let Some(horizon) = own.or(earlier.map(|ends| ends.map(|shown| Stamp { shown, offset: None }))) else {
        return Some(whole);
    };
    let [start, end] =
        horizon.map(|stamp| instant(stamp).map_or_else(|| whole.time_of(stamp.shown) - whole.offset, |(time, _)| time));
    let inside: Vec<Instant> = seasons[1..].iter().copied().filter(|&(from, _)| start < from && from <= end).collect();
    Some(starting_with(whole.offset_at(start + whole.offset), &inside))
}

fn starting_with(offset: FixedOffset, changes: &[Instant]) -> Clock {
    Clock { offset, changes: changes.iter().map(|&(from, next)| (from + offset, next)).collect() }
}

fn seasons_of_horizon(ends: &[Instant]) -> Vec<Instant> {
    seasons(ends, true).unwrap_or_else(|| ends.to_vec())
}

/// Each offset and when it sets in, if the stamps are those of one wall clock.
/// Unless the horizon has announced a change, it must come at an hour at which clocks are set.
fn seasons(instants: &[Instant], is_announced: bool) -> Option<Vec<Instant>> {
    let mut seasons = vec![*instants.first()?];
    for pair in instants.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
        let [(before, old), (after, new)] = [pair[0], pair[1]];
        let forward = new.local_minus_utc() - old.local_minus_utc();
        let european = (before.year()..=after.year()).filter_map(|year| european_change(year, forward > 0));
        let usual = european.rev().find(|&time| before < time && time <= after);
        let shown = after + old;
        let is_sunday_night = shown.weekday() == Weekday::Sun && (2..=4).contains(&shown.hour());
        let from = usual.or((is_announced || (is_sunday_night && after - before <= HOUR)).then_some(after))?;
        let is_sudden = seasons[1..].last().is_some_and(|&(last, _)| from - last < SHORTEST_SEASON);
        if i64::from(forward.abs()) != HOUR.num_seconds() || before == after || is_sudden {
            return None;
        }
        seasons.push((from, new));
    }
    Some(seasons)
}

/// 01:00 UTC on the last Sunday of March or October.
fn european_change(year: i32, forward: bool) -> Option<Time> {
    let last = NaiveDate::from_ymd_opt(year, if forward { 3 } else { 10 }, 31)?;
    (last - TimeDelta::days(last.weekday().num_days_from_sunday().into())).and_hms_opt(1, 0, 0)
}

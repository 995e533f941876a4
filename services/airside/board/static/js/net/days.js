// Which day a page is about.
import { minuteOf } from "../model/clock.js";
import { get, Problem } from "./http.js";

export const keyText = ({ station, team, date }) => `${station}/${team}/${date}`;

export const link = (page, query) => `${page}?${new URLSearchParams(query)}`.replaceAll("%2F", "/");

export const pageLink = (page, key, more = {}) => link(page, { day: keyText(key), ...more });

export const wantedDay = () => new URLSearchParams(location.search).get("day") ?? "";

/** The live days, each with its station's `clock`, which is null if nothing says what time it is. */
export async function liveDays() {
  return (await get("overview")).map((day) => ({
    ...day,
    start: minuteOf(day.start),
    end: minuteOf(day.end),
    clock: minuteOf(day.clock),
  }));
}

/** `?day=` may be a whole key, or just `STATION/TEAM` for a screen that moves on from day to day. */
export function chooseDay(days) {
  const wanted = wantedDay();
  const fitting = days.filter((day) => !wanted || `${keyText(day)}/`.startsWith(`${wanted}/`));
  if (fitting.length) return fitting.toSorted(likelier)[0];
  if (!days.length) throw new Problem(404, { error: "There is no timetable.", code: "no_days" });
  throw new Problem(404, { error: `${wanted} is not a live day.`, code: "unknown_day" });
}

/** Write the day into the address, so that a reload or a copy of the link shows the same one. */
export function pinDay(key) {
  if (wantedDay().split("/").length === 2) return;
  const query = Object.fromEntries(new URLSearchParams(location.search));
  history.replaceState(null, "", link(location.pathname, { ...query, day: keyText(key) }));
}

/** The day with most people on duty by its station's clock, or else the next, or else the last. */
function likelier(a, b) {
  const [x, y] = [a, b].map((day) => {
    const now = day.clock ?? Date.now() / 60_000;
    const distance = Math.max(day.start - now, now - day.end, 0);
    return [-day.on_duty, Number(day.clock === null), Number(day.end <= now), distance];
  });
  return x.map((value, index) => value - y[index]).find(Boolean) ?? 0;
}

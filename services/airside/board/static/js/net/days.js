// Which day a page is about.
import { get, Problem } from "./http.js";

export const keyText = ({ station, team, date }) => `${station}/${team}/${date}`;

export const pageLink = (page, key, more = {}) =>
  `${page}?${new URLSearchParams({ day: keyText(key), ...more })}`.replaceAll("%2F", "/");

/**
 * The live days, and the one to show. `?day=` may be a whole key, or just `STATION/TEAM` for a
 * screen that is to move on from day to day. `shown` is kept for as long as it is live.
 */
export async function chooseDay(shown = null) {
  const wanted = new URLSearchParams(location.search).get("day");
  const days = (await get("timetables")).sort((a, b) => keyText(a).localeCompare(keyText(b)));
  const fitting = days.filter((day) => !wanted || `${keyText(day)}/`.startsWith(`${wanted}/`));
  if (!days.length) throw new Problem(404, { error: "There is no timetable.", code: "no_days" });
  if (!fitting.length) throw new Problem(404, { error: `${wanted} is not a live day.` });
  const same = shown && fitting.find((day) => keyText(day) === keyText(shown));
  return { days, key: same || likeliest(fitting) };
}

/** Of the days that are today's or have had a change, or else of all, the one nearest to today. */
function likeliest(days) {
  const today = Date.now();
  const distance = (day) => Math.abs(Date.parse(`${day.date}T12:00`) - today) || 0;
  const running = days.filter((day) => day.version > 0 || distance(day) < 12 * 3_600_000);
  return (running.length ? running : days).toSorted((a, b) => distance(a) - distance(b))[0];
}

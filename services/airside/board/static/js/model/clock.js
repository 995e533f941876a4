// The station's time, whatever the browser's zone. A time is minutes since 1970, as on the server.

const DAY = 1440;
const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const TYPED = /^(?:([a-z]{3})[a-z]*\s+)?(\d{1,2}?)(?:[:.h]?(\d\d))?\s*([a-z][a-z\d+:-]*)?$/i;

export const minuteOf = (iso) => (iso == null ? null : Math.floor(Date.parse(iso) / 60_000));

const two = (number) => String(number).padStart(2, "0");

export class Clock {
  #offsets = new Map();
  #offsetFormat;
  #nameFormat;

  constructor(timeZone) {
    const format = (timeZoneName) => new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName });
    this.#offsetFormat = format("longOffset");
    this.#nameFormat = format("short");
  }

  /** Minutes ahead of UTC. Clocks change on a quarter of an hour, so one look-up serves for each. */
  offset(minute) {
    const quarter = Math.floor(minute / 15);
    if (!this.#offsets.has(quarter)) {
      const text = this.#offsetFormat.format(quarter * 15 * 60_000);
      const [, sign, hours = 0, minutes = 0] = text.match(/GMT(?:([+−-])(\d+):(\d+))?/);
      this.#offsets.set(quarter, (sign === "+" ? 1 : -1) * (hours * 60 + Number(minutes)));
    }
    return this.#offsets.get(quarter);
  }

  /** Minutes since 1970 as the clock on the wall counts them. */
  wall(minute) {
    return minute + this.offset(minute);
  }

  zoneName(minute) {
    const parts = this.#nameFormat.formatToParts(minute * 60_000);
    return parts.find((part) => part.type === "timeZoneName").value;
  }

  /** "14:05". In the hour that a clock change repeats, the zone's name tells which is meant. */
  time(minute) {
    const repeated = this.#instants(this.wall(minute)).length > 1;
    return repeated ? `${this.digits(minute)} ${this.zoneName(minute)}` : this.digits(minute);
  }

  digits(minute) {
    const sinceMidnight = this.wall(minute) % DAY;
    return `${two(Math.floor(sinceMidnight / 60))}:${two(sinceMidnight % 60)}`;
  }

  span({ start, end }) {
    return `${this.time(start)}–${this.time(end)}`;
  }

  date(minute) {
    const date = new Date(this.wall(minute) * 60_000);
    return `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
  }

  iso(minute) {
    const offset = this.offset(minute);
    const size = `${two(Math.floor(Math.abs(offset) / 60))}:${two(Math.abs(offset) % 60)}`;
    const local = new Date(this.wall(minute) * 60_000).toISOString().slice(0, 19);
    return `${local}${offset < 0 ? "-" : "+"}${size}`;
  }

  /** `minute` as text that `read` turns back into it. */
  write(minute, near) {
    const far = Math.abs(minute - near) > 10 * 60;
    return far ? `${this.date(minute).slice(0, 3)} ${this.time(minute)}` : this.time(minute);
  }

  /**
   * The time closest to `near` that a person means by "14:05", "1405", "2:05 pm", "Tue 02:00",
   * "01:30 EST" or "+40". Throws a RangeError that says what is wrong.
   */
  read(typed, near) {
    const text = typed.normalize("NFKC").trim().replace("−", "-");
    if (/^[+-]\s*\d{1,4}$/.test(text)) return near + Number(text.replace(/\s/g, ""));
    const [, weekday, hours, minutes = 0, suffix = ""] = text.match(TYPED) ?? [];
    const half = ["AM", "PM"].indexOf(suffix.toUpperCase());
    if (!(hours <= (half < 0 ? 24 : 12) && minutes < 60) || hours * 60 + Number(minutes) > DAY) {
      throw new RangeError("Write a time like 14:05, or +20 for 20 minutes later.");
    }
    const hour = half < 0 ? Number(hours) : (hours % 12) + 12 * half;
    const wall = this.#nearestWall(hour * 60 + Number(minutes), weekday, near);
    return this.#instant(wall, text, half < 0 ? suffix.toUpperCase() : "");
  }

  #nearestWall(sinceMidnight, weekday, near) {
    const first = WEEKDAYS.findIndex((name) => name.toLowerCase() === weekday?.toLowerCase());
    if (weekday && first < 0) throw new RangeError(`“${weekday}” is not a day of the week.`);
    // 1 January 1970 was a Thursday.
    const [phase, period] = weekday ? [(first - 4) * DAY, 7 * DAY] : [0, DAY];
    const wanted = phase + sinceMidnight;
    return wanted + Math.round((this.wall(near) - wanted) / period) * period;
  }

  #instant(wall, text, zone) {
    const all = this.#instants(wall);
    if (!all.length) throw new RangeError(`The clocks go forward, so there is no ${text}.`);
    const meant = all.filter((minute) => !zone || this.zoneName(minute) === zone);
    if (meant.length === 1) return meant[0];
    const choices = all.map((minute) => `${this.digits(minute)} ${this.zoneName(minute)}`);
    const cause = zone ? "Times are the station's" : `The clocks go back, so ${text} comes twice`;
    throw new RangeError(`${cause}. Write ${choices.join(" or ")}.`);
  }

  #instants(wall) {
    const offsets = new Set([this.offset(wall - DAY), this.offset(wall + DAY)]);
    return [...offsets].map((offset) => wall - offset).filter((at) => this.wall(at) === wall);
  }
}

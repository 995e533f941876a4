/** A function from two locations to the minutes between them, as in domain/walks.py. */
export function walksOf({ zones, walk }) {
  const names = Object.keys(walk);
  const rows = names.map((from) => names.map((to) => walk[from][to]));
  for (const [via, onward] of rows.entries()) {
    for (const row of rows) {
      for (let to = 0; to < row.length; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
    }
  }
  const longest = Math.max(0, ...rows.map((row) => Math.max(...row)));
  const index = new Map(Object.entries(zones).map(([place, zone]) => [place, names.indexOf(zone)]));
  return (from, to) => (from === to ? 0 : (rows[index.get(from)]?.[index.get(to)] ?? longest));
}

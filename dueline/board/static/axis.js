// The time axis. It counts working hours, so time off shift takes no room.

const LEAST_TICK_WIDTH = 54;
const MINUTE_STEPS = [5, 15, 30, 60, 120, 240, 480];

const clock = (minutes) =>
  [Math.floor(minutes / 60) % 24, Math.round(minutes % 60)]
    .map((part) => String(part).padStart(2, "0"))
    .join(":");

// Each stretch of work that reaches into the hours from `first` to `last`.
function stretches({ shifts, horizon }, first, last) {
  return shifts
    .map(([from, minute, day], at) => ({ from, to: shifts[at + 1]?.[0] ?? horizon, minute, day }))
    .filter(({ from, to }) => to > first && from < last);
}

// Days. Where most are too narrow for a name, several make one band, named for the first.
export function days(axis, scale) {
  const all = stretches(axis, 0, axis.horizon);
  const count = all.filter(({ day }, at) => day !== all[at - 1]?.day).length;
  const least = (axis.horizon * scale) / count < 30 ? 60 : 0;
  const found = [];
  all.forEach(({ from, to, day }, at) => {
    const open = found.at(-1);
    if (open && (day === all[at - 1].day || (open.to - open.from) * scale < least)) open.to = to;
    else found.push({ from, to, name: day, shaded: found.length % 2 === 1 });
  });
  return found.map((band) => ({ ...band, ...shortened(band, scale) }));
}

function shortened({ name, from, to }, scale) {
  const width = (to - from) * scale;
  const [, day, month] = name.split(" ");
  if (width > 50) return { name: width > 82 ? name : `${day} ${month}` };
  return { name: day, month: width > 26 ? month : "" };
}

export function ticks(axis, scale, first, last) {
  if (!axis.shifts.length) return hourTicks(scale, first, last);
  const step = MINUTE_STEPS.find((minutes) => (minutes / 60) * scale >= LEAST_TICK_WIDTH);
  const found = [];
  for (const { from, to, minute } of stretches(axis, first, last)) {
    const width = (to - from) * scale;
    if (width > 6) found.push({ at: from, label: width > 33 ? clock(minute) : "", opens: true });
    for (let next = Math.ceil(minute / step) * step; step; next += step) {
      const at = from + (next - minute) / 60;
      if (at > last || (to - at) * scale < 38) break;
      if (at > first && (at - from) * scale > 38) found.push({ at, label: clock(next) });
    }
  }
  return found;
}

function hourTicks(scale, first, last) {
  const least = LEAST_TICK_WIDTH / scale;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((factor) => factor * decade >= least);
  const found = [];
  for (let count = Math.max(Math.ceil(first / step), 0); count * step < last; count++) {
    found.push({ at: count * step, label: `${+(count * step).toPrecision(12)} h` });
  }
  return found;
}

export function nameOf(axis, hour) {
  const [stretch] = stretches(axis, hour + 1e-9, hour + 2e-9);
  if (!stretch) return `hour ${+hour.toFixed(2)}`;
  return `${stretch.day} ${clock(stretch.minute + Math.round(60 * (hour - stretch.from)))}`;
}

// To a round time that a pointer can hit at this scale.
export function snapped(hour, scale) {
  const minutes = MINUTE_STEPS.find((step) => (step / 60) * scale >= 2) ?? 60;
  return Math.max((Math.round((hour * 60) / minutes) * minutes) / 60, 0);
}

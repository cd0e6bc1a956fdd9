// The Gantt chart. It draws only the rows in view, and leaves what a move means to the server.

import { days, nameOf, snapped, ticks } from "dueline/axis.js";
import template from "dueline/gantt-template.js";

const ROW = 28;
const RULER = 42;
const WIDE_LABEL = 232;
const NARROW_LABEL = 168;
const NARROW_PORT = 560;
const MARGIN = 12;
const EXTRA_ROWS = 8;
const WIDEST_CANVAS = 4e6;
const KEY_HOURS = 0.5;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export default {
  template,
  props: {
    rows: { default: () => [] },
    axis: { default: () => ({ shifts: [], horizon: 1, now: null, down: 0, overtime: [] }) },
    revision: Number,
    random: Boolean,
  },
  emits: ["choose", "move"],
  data: () => ({ zoomed: 0, chosen: null, held: null, left: 0, top: 0, width: 900, height: 600 }),

  mounted() {
    this.watcher = new ResizeObserver(this.measure);
    this.watcher.observe(this.$refs.port);
  },
  unmounted() {
    this.watcher.disconnect();
  },
  watch: {
    revision() {
      this.release();
      this.$nextTick(this.reveal);
    },
  },

  computed: {
    label() {
      return this.width < NARROW_PORT ? NARROW_LABEL : WIDE_LABEL;
    },
    fitting() {
      return Math.max(this.width - this.label - 2 * MARGIN, 100) / this.axis.horizon;
    },
    // Pixels for an hour. At first, as much is shown as leaves a typical order easy to grab.
    scale() {
      const typical = this.axis.horizon / Math.max(this.rows.length, 1);
      const first = this.fitting * typical < 12 ? 28 / typical : 0;
      return Math.max(this.zoomed || first, this.fitting);
    },
    canvas() {
      return {
        "--label": `${this.label}px`,
        width: `${this.label + 2 * MARGIN + this.axis.horizon * this.scale}px`,
        height: `${RULER + ROW * this.rows.length}px`,
      };
    },
    hoursInView() {
      const first = (this.left - 2 * MARGIN) / this.scale;
      return [first, Math.min(first + this.width / this.scale, this.axis.horizon)];
    },
    allDays() {
      return days(this.axis, this.scale);
    },
    shownDays() {
      const [first, last] = this.hoursInView;
      return this.allDays.filter(({ from, to }) => to > first && from < last);
    },
    shownTicks() {
      return ticks(this.axis, this.scale, ...this.hoursInView);
    },
    chosenAt() {
      return this.rows.findIndex((row) => row.id === this.chosen);
    },
    hasMoves() {
      return this.rows.some((row) => row.was !== null);
    },
    shownRows() {
      const first = Math.max(Math.floor(this.top / ROW) - EXTRA_ROWS, 0);
      const end = Math.min(
        Math.ceil((this.top + this.height) / ROW) + EXTRA_ROWS,
        this.rows.length,
      );
      const places = Array.from({ length: Math.max(end - first, 0) }, (_, at) => first + at);
      if (this.chosenAt >= 0 && !places.includes(this.chosenAt)) places.push(this.chosenAt);
      return places.map((at) => ({ ...this.rows[at], at, place: this.placeOf(at) }));
    },
  },

  methods: {
    placeOf: (at) => ({ top: `${RULER + ROW * at}px` }),
    at(hour) {
      return { left: `${hour * this.scale}px` };
    },
    span(from, to) {
      const [first, last] = [from, to].map((hour) => clamp(hour, 0, this.axis.horizon));
      return { ...this.at(first), width: `${(last - first) * this.scale}px` };
    },
    marks: (row) =>
      ({ finished: "check", running: "play_arrow", paused: "pause" })[row.status] ??
      (row.pinned && "push_pin"),
    describe(row) {
      const state = row.status === "planned" && row.pinned ? "pinned" : row.status;
      const times = `${row.start_text} to ${row.end_text}, due ${row.due_text}`;
      return `${row.id}, ${state}, ${times}, ${this.outlook(row)}`;
    },
    outlook(row) {
      const promise = row.promise && `${row.promise} promised${row.broken ? " and not kept" : ""}`;
      return [row.standing, `${row.chance} on time`, promise].filter(Boolean).join(", ");
    },
    // The word under “On time”: a chance only where something is left to chance.
    verdict(row) {
      if (row.standing === "overdue") return row.standing;
      if (this.random && row.status !== "finished") return row.chance;
      return row.standing ? "late" : "yes";
    },

    measure() {
      const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.$refs.port;
      const onlyDown = scrollTop !== this.top && scrollLeft === this.left;
      [this.left, this.top] = [scrollLeft, scrollTop];
      if (onlyDown && !this.held) this.follow();
      [this.width, this.height] = [clientWidth || this.width, clientHeight || this.height];
    },
    // The bars run down a diagonal, which scrolling down would otherwise lose.
    follow() {
      const row = this.rows[Math.floor((this.top + (this.height - RULER) / 2) / ROW)];
      const [start, room] = [(row?.start ?? 0) * this.scale, this.width - this.label];
      if (row && (start < this.left || start > this.left + room - 2 * MARGIN)) {
        this.$refs.port.scrollLeft = start - room / 2;
      }
    },
    zoom(factor, pivot = (this.width - this.label) / 2) {
      const hour = (this.left + pivot) / this.scale;
      this.zoomed = clamp(this.scale * factor, this.fitting, WIDEST_CANVAS / this.axis.horizon);
      this.$nextTick(() => this.$refs.port.scrollTo({ left: hour * this.scale - pivot }));
    },
    fit() {
      this.zoomed = Number.MIN_VALUE;
    },
    wheel(event) {
      if (!event.ctrlKey) return;
      event.preventDefault();
      const pivot = event.clientX - this.$refs.port.getBoundingClientRect().left - this.label;
      this.zoom(event.deltaY < 0 ? 1.25 : 0.8, pivot);
    },

    choose(id) {
      if (id === this.chosen) return;
      this.chosen = id;
      this.$emit("choose", id);
    },
    reveal() {
      if (this.chosenAt < 0) return;
      const [top, row] = [ROW * this.chosenAt, this.rows[this.chosenAt]];
      const [start, end] = [row.start * this.scale, row.end * this.scale];
      this.$refs.port.scrollTo({
        top: clamp(this.top, top + RULER + ROW - this.height, top),
        left: clamp(this.left, end + this.label + 2 * MARGIN - this.width, start),
      });
    },
    press(event) {
      const step = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10 }[event.key];
      const shift = { ArrowLeft: -KEY_HOURS, ArrowRight: KEY_HOURS }[event.key];
      const row = this.rows[this.chosenAt];
      if (event.key === "Escape") this.release();
      else if (event.shiftKey && row && step) this.move(row.id, { places: step });
      else if (event.shiftKey && row && shift) this.move(row.id, { start: row.start + shift });
      else if (step && this.rows.length) {
        this.choose(this.rows[clamp(this.chosenAt + step, 0, this.rows.length - 1)].id);
        this.reveal();
      } else return;
      event.preventDefault();
    },
    move(id, where, revision = this.revision) {
      this.$emit("move", { id, revision, ...where });
    },

    pointerOf(event) {
      return [
        event.clientX + this.$refs.port.scrollLeft,
        event.clientY + this.$refs.port.scrollTop,
      ];
    },
    grab(event, row) {
      if (event.button || !["planned", "paused"].includes(row.status)) return;
      event.currentTarget.setPointerCapture(event.pointerId);
      const [from, length] = [this.pointerOf(event), row.end - row.start];
      this.held = { row, from, length, revision: this.revision, dropped: false };
    },
    // Mostly up or down, it changes place; mostly sideways, its start.
    drag(event) {
      const held = this.held;
      if (!held || held.dropped) return;
      const [right, down] = this.pointerOf(event).map((value, side) => value - held.from[side]);
      if (!held.moved && Math.hypot(right, down) < 5) return;
      const rows = Math.abs(right) < 24 ? Math.round(down / ROW) : 0;
      const at = clamp(held.row.at + rows, 0, this.rows.length - 1);
      const places = at - held.row.at;
      const start = places
        ? this.rows[at].start
        : snapped(held.row.start + right / this.scale, this.scale);
      const label = places
        ? `${places < 0 ? "Before" : "After"} ${this.rows[at].id}`
        : nameOf(this.axis, start);
      Object.assign(held, { moved: true, places, start, label, place: this.placeOf(at) });
    },
    drop() {
      const { moved, places, start, row, revision } = this.held ?? {};
      if (!moved) return this.release();
      this.held.dropped = true;
      this.move(row.id, places ? { places } : { start }, revision);
    },
    release() {
      this.held = null;
    },
  },
};

// The load by day: planned and due hours, in front of the hours that the line is open.

export default {
  template: `
<div class="load">
  <div class="legend">
    <span><i class="open"></i>Open</span>
    <span v-if="days.some((day) => day.overtime)"><i class="overtime"></i>Overtime</span>
    <span><i class="planned"></i>Planned, with changeovers</span>
    <span><i class="due"></i>Due</span>
    <span v-if="days.some((day) => day.due > day.open)"><i class="over"></i>Due, over open</span>
  </div>
  <div class="plot">
    <div class="scale" aria-hidden="true">
      <span>{{ top }} h</span><span>{{ top / 2 }} h</span><span>0</span>
    </div>
    <div class="days" role="region" aria-label="Hours by day" tabindex="0">
      <div v-for="day in days" :key="day.day" role="img" :aria-label="day.text" :title="day.text">
        <div class="bars">
          <i class="open" :style="bar(0, day.open - day.overtime)"></i>
          <i class="overtime" :style="bar(day.open - day.overtime, day.open)"></i>
          <i class="planned" :style="bar(0, day.planned)"></i>
          <i class="due" :style="bar(0, Math.min(day.due, day.open))"></i>
          <i class="over" :style="bar(day.open, day.due)"></i>
        </div>
        {{ day.above }}<br>{{ day.below }}
      </div>
    </div>
  </div>
</div>`,
  props: { days: Array },
  computed: {
    top() {
      const most = Math.max(1, ...this.days.flatMap((day) => [day.open, day.due]));
      return 2 * Math.ceil(most / 2);
    },
  },
  methods: {
    bar(from, to) {
      const share = (hours) => `${(100 * hours) / this.top}%`;
      return { bottom: share(from), height: share(Math.max(to - from, 0)) };
    },
  },
};

export default `
<section class="gantt card" aria-label="Gantt chart">
  <div class="legend">
    <span><i class="bar"></i>Holds the line</span>
    <span><i class="tail"></i>Tail</span>
    <span><i class="changeover"></i>Changeover</span>
    <span><i class="due"></i>Due</span>
    <span v-if="random"><i class="spread"></i>95% of runs</span>
    <span v-if="hasMoves"><i class="was"></i>Before</span>
    <span v-if="axis.down > axis.now"><i class="down"></i>Line down</span>
    <span v-if="axis.overtime.length"><i class="overtime"></i>Overtime</span>
    <span v-if="rows.some((row) => row.promise)"><q-icon name="handshake" /> Promised</span>
    <span class="grow"></span>
    <q-btn flat dense round icon="zoom_out" aria-label="Zoom out" @click="zoom(1 / 1.6)" />
    <q-btn flat dense round icon="zoom_in" aria-label="Zoom in" @click="zoom(1.6)" />
    <q-btn flat dense round icon="fit_screen" aria-label="Show it all" @click="fit" />
  </div>
  <div ref="port" class="port" role="listbox" tabindex="0" aria-label="Orders in sequence"
      :aria-activedescendant="chosenAt >= 0 ? 'order-' + chosenAt : null"
      @scroll.passive="measure" @keydown="press" @wheel="wheel">
    <div class="canvas" :style="canvas">
      <div class="ruler" aria-hidden="true">
        <div class="label"><span class="id">Order</span><span class="chance">On time</span></div>
        <div class="track">
          <div v-for="day in shownDays" :key="day.from" class="day" :style="span(day.from, day.to)">
            <span>{{ day.name }}</span>
            <small v-if="!shownTicks.some((tick) => tick.label)">{{ day.month }}</small>
          </div>
          <div v-for="tick in shownTicks" :key="tick.at" class="tick" :style="at(tick.at)">
            {{ tick.label }}
          </div>
          <div v-if="axis.now !== null" class="flag" :style="at(axis.now)">Now</div>
        </div>
      </div>
      <div class="backdrop track" aria-hidden="true">
        <template v-for="day in shownDays" :key="day.from">
          <div v-if="day.shaded" class="shade" :style="span(day.from, day.to)"></div>
        </template>
        <div v-for="[from, to] in axis.overtime" :key="'overtime' + from" class="overtime"
            :style="span(from, to)"></div>
        <div v-for="tick in shownTicks" :key="tick.at" class="rule"
            :class="{ opens: tick.opens }" :style="at(tick.at)"></div>
        <div v-if="axis.down > axis.now" class="down" :style="span(axis.now, axis.down)"></div>
        <div v-if="axis.now !== null" class="now" :style="at(axis.now)"></div>
      </div>
      <div v-for="row in shownRows" :key="row.id" :id="'order-' + row.at" class="order"
          :class="[row.status, { late: row.standing, broken: row.broken, pinned: row.pinned }]" :style="row.place"
          role="option" :aria-selected="row.id === chosen" :aria-label="describe(row)"
          :aria-posinset="row.at + 1" :aria-setsize="rows.length"
          @pointerdown="choose(row.id)">
        <div class="label" @click="reveal">
          <span class="id" :title="row.id">{{ row.id }}</span>
          <q-icon v-if="marks(row)" :name="marks(row)" />
          <span class="family">{{ row.family }}</span>
          <span class="chance" :title="outlook(row)">
            <q-icon v-if="row.standing || row.broken" name="warning" />
            {{ verdict(row) }}
            <small v-if="row.promise"><q-icon name="handshake" />{{ row.promise }}</small>
          </span>
        </div>
        <div class="track">
          <i v-if="row.was !== null" class="was" :style="span(row.was, row.was + row.end - row.start)"></i>
          <i class="slack" :style="span(Math.min(row.end, row.due), Math.max(row.end, row.due))"></i>
          <i v-if="random && row.slowest > row.end" class="spread" :style="span(row.end, row.slowest)"></i>
          <i v-if="row.changeover" class="changeover" :style="span(row.start - row.changeover, row.start)"></i>
          <div class="handle" :style="span(row.start, row.end)" :title="describe(row)"
              @pointerdown="grab($event, row)" @pointermove="drag" @pointerup="drop"
              @pointercancel="release">
            <i class="bar" :style="{ flexGrow: row.freed - row.start }"></i>
            <i class="tail" :style="{ flexGrow: row.end - row.freed }"></i>
          </div>
          <i v-if="row.due <= axis.horizon" class="due" :style="at(Math.max(row.due, 0))"></i>
        </div>
      </div>
      <div v-if="held?.moved" class="track held" :style="held.place" aria-hidden="true">
        <i :style="span(held.start, held.start + held.length)"><span>{{ held.label }}</span></i>
      </div>
    </div>
  </div>
</section>`;

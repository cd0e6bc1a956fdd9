# The words that tables use. Case, accents, spacing, small words and remarks in brackets do not
# matter. Units of time, months and weekdays are not here: they come from CLDR.
#
# For each field, beside its own name:
#   own     the titles in dueline's workbook
#   usual   taken first
#   other   taken if no column has a usual name
#   last    words so general that they are taken only if there is nothing better
#   hints   words that are never taken, but make an unused column worth a warning
# A name may move down this list only if no table would then be read differently.

shared:
  id: &id
    usual: >-
      order, order id, job, job id, j, work order, production order, wo, reference, pedido,
      id pedido, orden, orden de trabajo, orden de producción, orden de fabricación, trabajo,
      tarea, ordem, ordem de produção, ordem de fabrico, encomenda, tarefa, op
    other: >-
      manufacturing order, mo, prod order, process order, planned order, shop order, job card,
      works order,
      order reference, order name, order code, job name, job code, work order id, task, task id,
      Auftrag, Auftragsnummer, Auftragsnr, Auftrag-ID, Fertigungsauftrag, Fertigungsauftragsnr,
      Fertigungsauftragsnummer, Produktionsauftrag, Prozessauftrag, Planauftrag, FA, FA-Nr,
      ordre, ordre de fabrication, OF, n° OF, commande, référence, ordine, ordine di produzione,
      ordine di lavoro, commessa, ODP, ODL, 单号, 订单, 订单号, 订单编号, 工单, 工单号, 工单编号,
      生产订单, 生产订单号, 生产单号, 制令单号, 單號, 訂單, 訂單號, 訂單編號, 工單, 工單號, pesanan,
      nomor pesanan, kode pesanan, nomor order, perintah kerja, SPK, nomor SPK, pekerjaan
    last: >-
      sales order, customer order, Kundenauftrag, lot, batch, lote, lotto, Los, Charge, 批号, 编号,
      no, nr, name
    hints: >-
      id, order, job, auftrag, ordre, commande, ordine, commessa, ordem, orden, pedido, pesanan,
      单号, 订单, 工单, name, no, nr, number, nummer, nomor, ref

orders:
  id: *id
  processing:
    usual: >-
      processing time, process time, proc time, production time, run time, machine time, duration,
      time, hours, minutes, pt, p, pj, tiempo, tiempo de proceso, tiempo de procesamiento,
      tiempo de producción, procesamiento, duración, horas, minutos, tempo,
      tempo de processamento, tempo de processo, tempo de produção, processamento, duração,
      horas de máquina, minutos de máquina
    other: >-
      expected duration, duration expected, operation time, expected time required, time required,
      expected capacity need, planned duration, planned hours, estimated duration, estimated hours,
      work hours, total time, Dauer, Laufzeit, Bearbeitungszeit, Bearbeitungsdauer, Fertigungszeit,
      Produktionszeit, Maschinenzeit, Maschinenstunden, Stunden, Minuten, durée, durée prévue,
      temps de traitement, temps de production, temps de fabrication, temps opératoire,
      temps machine, heures, durata, tempo di lavorazione, tempo di produzione, tempo macchina,
      ore, minuti, 工时, 总工时, 加工时间, 加工工时, 加工时长, 生产时间, 生产时长, 处理时间, 时长,
      工時, 加工時間, 生產時間, durasi, waktu proses, waktu produksi, waktu pengerjaan, lama proses
    last: Zeit, temps, waktu, jam, menit, 时间
  quantity:
    usual: qty, units, cantidad, unidades, quantidade, qtd, qtde
    other: >-
      order quantity, order qty, quantity to produce, qty to produce, qty to manufacture,
      product qty, target quantity, target qty, total order quantity, planned quantity,
      planned qty, pieces, pcs, Menge, Auftragsmenge, Sollmenge, Gesamtmenge, Stückzahl, Stück,
      Anzahl, quantité, qté, quantité à produire, pièces, qtà, quantità, pezzi, 数量, 订单数量,
      生产数量, 计划数量, 數量, jumlah, kuantitas, jml
  unit_time:
    usual: >-
      time per unit, cycle time, tiempo unitario, tiempo por unidad, tiempo de ciclo,
      tempo unitário, tempo por unidade, tempo de ciclo
    other: >-
      time per piece, run time per unit, duration per, duration per unit, takt time, Stückzeit,
      Taktzeit, Zykluszeit, Zeit pro Stück, Zeit je Einheit, temps unitaire, temps de cycle,
      tempo ciclo, tempo per pezzo, 单件工时, 单件时间, 单位工时, 节拍, 周期时间, 單件工時,
      waktu siklus, waktu per unit, waktu baku
  base_quantity:
    other: base qty, Basismenge, quantité de base, quantità base, 基本数量
  rate:
    other: >-
      run rate, production rate, line rate, speed, line speed, throughput, Leistung, Ausbringung,
      Geschwindigkeit, cadence, débit, cadenza, velocità, velocidad, cadencia, velocidade, 产能,
      速度, 小时产量, kecepatan
  setup:
    other: >-
      setup time, set up time, setup duration, changeover time, make ready, Rüstzeit, Rüsten,
      temps de réglage, réglage, temps de préparation, attrezzaggio, tempo di attrezzaggio,
      tempo di setup, tiempo de preparación, tiempo de setup, tempo de preparação, tempo de setup,
      换型时间, 换线时间, 换模时间, 准备时间, 準備時間, waktu setup, waktu persiapan
    hints: setup, changeover, rüst, 换型, 换模
  time_unit:
    other: >-
      duration unit, unit of time, Zeiteinheit, unité de temps, unità di tempo, unidad de tiempo,
      unidade de tempo, 时间单位, satuan waktu
  due:
    usual: >-
      due date, due time, due at, deadline, delivery, delivery date, d, dj, dd, entrega,
      fecha de entrega, fecha límite, vencimiento, fecha de vencimiento, plazo, plazo de entrega,
      data de entrega, data limite, vencimento, data de vencimento, prazo, prazo de entrega
    other: >-
      date deadline, expected delivery date, requested delivery date, required date, date required,
      need date, promised date, promise date, commitment date, ship date, shipment date, due by,
      Termin, Liefertermin, Lieferdatum, Fälligkeit, Fälligkeitsdatum, fällig, fällig am, Frist,
      Wunschtermin, Bedarfstermin, échéance, date d'échéance, date de livraison, date limite,
      livraison, délai, scadenza, data di scadenza, consegna, data di consegna, 交期, 交货期,
      交货日期, 交付日期, 截止日期, 到期日, 需求日期, 交貨期, 交貨日期, jatuh tempo,
      tanggal jatuh tempo, tenggat, tenggat waktu, batas waktu, tanggal kirim, tanggal pengiriman
    last: >-
      basic finish date, basic fin date, basic finish, bas fin date, Eckendtermin, Eckende,
      Endtermin
  due_time_of_day:
    other: time of day, delivery time, Uhrzeit, heure, heure de livraison, ora, hora, hora de entrega
  earliness_cost:
    usual: >-
      earliness, earliness penalty, early cost, early penalty, holding cost, alpha, alphaj, alfa,
      α, αj, adelanto, penalización por adelanto, costo de adelanto, coste de adelanto,
      penalidad por adelanto, penalización por anticipación, antecipação, custo de antecipação,
      penalidade por antecipação, multa por antecipação, penalização por antecipação,
      custo de adiantamento, penalidade por adiantamento
    other: >-
      earliness weight, storage cost, Lagerkosten, Verfrühungskosten, coût d'avance,
      pénalité d'avance, coût de stockage, costo di anticipo, penale di anticipo, 提前成本,
      提前惩罚, 提前罚金, 库存成本, biaya simpan, biaya penyimpanan
    hints: earliness, holding, storage, 提前
  tardiness_cost:
    usual: >-
      tardiness, tardiness penalty, late cost, late penalty, lateness cost, beta, betaj, β, βj,
      atraso, retraso, penalización por atraso, penalización por retraso,
      penalización por tardanza, penalidad por atraso, costo de atraso, costo de retraso,
      coste de atraso, coste de retraso, custo de atraso, penalidade por atraso, multa por atraso,
      penalização por atraso
    other: >-
      tardiness weight, lateness penalty, delay cost, delay penalty, late fee, Verspätungskosten,
      Verzugskosten, Verzugsstrafe, coût de retard, pénalité de retard, costo di ritardo,
      penale di ritardo, 延期成本, 延期罚金, 拖期惩罚, 延误成本, denda keterlambatan,
      biaya keterlambatan
    hints: >-
      weight, w, wj, wi, importance, penalty, cost, tardiness, Gewicht, Strafe, Kosten, poids,
      pénalité, coût, peso, penale, costo, coste, custo, multa, penalización, penalidade, 权重, 罚,
      成本, bobot, denda, biaya, penalti
  late_fine:
    other: >-
      fine if late, fixed late fine, flat late fee, Verzugspauschale, pénalité forfaitaire,
      penale fissa, multa fija, multa fixa, 固定罚金, denda tetap
    hints: fine, Vertragsstrafe, Konventionalstrafe, Pönale, amende, 违约金
  priority:
    other: >-
      prio, order priority, priority level, urgency, Priorität, Auftragspriorität, Dringlichkeit,
      priorité, priorità, prioridad, prioridade, 优先级, 優先級, 紧急程度, prioritas
    hints: priority, prio, Priorität, priorité, priorità, prioridad, prioridade, 优先级, prioritas
  confidence:
    other: >-
      on-time confidence, promise confidence, promised with confidence, Terminsicherheit,
      confiance de livraison, confidenza di consegna, confianza de entrega, confiança de entrega,
      准时置信度, keyakinan tepat waktu
    hints: confidence, Konfidenz, confiance, confidenza, confianza, confiança, 置信度, keyakinan
  exclusive:
    usual: >-
      exclusive fraction, exclusive share, exclusivity, x, xj, exclusivo, exclusiva, exclusividad,
      fracción exclusiva, exclusividade, fração exclusiva
    other: exklusiv, exclusif, esclusivo, 独占比例, eksklusif
  release:
    usual: >-
      release time, release date, ready time, available, available from, earliest start, r, rj,
      liberación, fecha de liberación, disponible, disponible desde, liberação, data de liberação,
      disponível
    other: >-
      ready date, earliest start date, material available, frühester Start, verfügbar ab,
      Freigabedatum, début au plus tôt, date de disponibilité, data di rilascio, disponibile dal,
      最早开始, 最早开工时间, 释放时间, tanggal rilis, waktu siap
  family:
    usual: product family, setup family, familia, familia de producto, família de produto
    other: >-
      setup group, changeover group, Familie, Produktfamilie, Rüstfamilie, Rüstgruppe, famille,
      famille de produits, famiglia, famiglia di prodotto, 产品族, 产品系列, keluarga,
      keluarga produk
  flexibility:
    usual: flexibilidad, flexibilidade
  cv:
    usual: coefficient of variation, coeficiente de variación, coeficiente de variação
    other: Variationskoeffizient, coefficient de variation, 变异系数, koefisien variasi
  due_window:
    other: earliness window, early allowance, Verfrühungsfenster, ventana de entrega, janela de entrega
  finish_by:
    other: hard deadline, must finish by, spätestes Ende, fin au plus tard, 最迟完成时间
  pinned_start:
    other: fixed start, must start on, fixierter Start, début imposé, inicio fijo, início fixo
  rejection_cost:
    other: >-
      reject cost, rejection penalty, Ablehnungskosten, coût de rejet, costo di rifiuto,
      costo de rechazo, coste de rechazo, custo de rejeição, 拒单成本, biaya penolakan
  shared_head: {}
  waiting_cost:
    other: Wartekosten, coût d'attente, costo di attesa, costo de espera, custo de espera, 等待成本
  actual_start:
    other: &actual_start >-
      actual start date, actual start time, act start, Iststart, Iststarttermin, début réel,
      inizio effettivo, inicio real, 实际开始, 实际开始时间, mulai aktual
  actual_finish:
    other: &actual_finish >-
      actual finish date, actual finish time, actual end, actual end date, actual end time,
      actual completion, act finish, Istende, Istendtermin, fin réelle, fine effettiva, fin real,
      fim real, 实际结束, 实际完成, 实际完成时间, selesai aktual
  remaining: &remaining
    other: >-
      remaining time, remaining duration, time left, hours left, Restzeit, Restdauer,
      temps restant, tempo residuo, tiempo restante, tempo restante, 剩余工时, sisa waktu
  quantity_done:
    other: &quantity_done >-
      qty done, done qty, done quantity, quantity produced, qty produced, produced qty,
      produced quantity, quantity completed, qty completed, completed qty, completed quantity,
      quantity made, qty made, finished quantity, finished qty, good qty, good quantity, qty good,
      manufactured qty, Gutmenge, Istmenge, gefertigte Menge, produzierte Menge,
      rückgemeldete Menge, quantité produite, qté produite, quantité réalisée, quantità prodotta,
      qtà prodotta, cantidad producida, cantidad fabricada, quantidade produzida, qtd produzida,
      完成数量, 已完成数量, 完工数量, 已生产数量, jumlah selesai
  quantity_left:
    other: &quantity_left >-
      qty left, quantity remaining, qty remaining, remaining quantity, remaining qty,
      open quantity, open qty, qty open, outstanding quantity, outstanding qty, balance qty,
      balance quantity, Restmenge, offene Menge, quantité restante, reste à produire,
      quantità residua, cantidad pendiente, cantidad restante, quantidade pendente,
      quantidade restante, 剩余数量, 未完成数量, sisa jumlah
  paused: &paused
    other: >-
      interrupted, pausiert, unterbrochen, en pause, interrompu, in pausa, sospeso, pausado,
      pausada, en pausa, em pausa, 暂停, dijeda

schedule:
  id: {<<: *id, own: order}
  start:
    usual: >-
      start time, start date, begin, inicio, fecha de inicio, hora de inicio, comienzo,
      data de início, planned start, inicio planificado, início previsto, sj
    other: >-
      scheduled start, planned start date, Beginn, Starttermin, Startzeit, début, date de début,
      inizio, data di inizio, 开始, 开始时间, 计划开始, mulai, waktu mulai
  start_at: {}
  not_before: {usual: 'no antes de, não antes de'}
  position: {}
  completion: {}
  starts_with: {}
  waiting: {}
  family: {}
  exact_start: {}
  exact_not_before: {}

actuals:
  id: *id
  actual_start:
    usual: >-
      start, started, start at, start time, start date, begin, inicio, fecha de inicio,
      hora de inicio, comienzo, data de início, inicio real
    other: *actual_start
    last: >-
      Beginn, début, inizio, 开始时间, mulai, Startdatum, Startzeit, Beginndatum, Beginnzeit,
      date de début, heure de début, data di inizio, ora di inizio, 开始日期, tanggal mulai,
      jam mulai
  actual_start_time_of_day: {}
  actual_finish:
    usual: >-
      finish, finished, finish time, end, end time, completion, completed, completion at,
      actual end, actual completion, fin, fin real, fecha de fin, hora de fin, término, fim,
      fim real, data de fim
    other: *actual_finish
    last: >-
      Ende, fine, 结束时间, selesai, end date, finish date, completion date, completion time,
      Enddatum, Endzeit, date de fin, heure de fin, data di fine, ora di fine, fecha de término,
      hora de término, hora de fim, 结束日期, tanggal selesai, jam selesai
  actual_finish_time_of_day: {}
  day:
    other: >-
      date, shift date, production date, Datum, Tag, jour, data, giorno, fecha, día, 日期, tanggal
  remaining: *remaining
  quantity_done:
    other: *quantity_done
    last: good, produced, made, output, yield
  quantity_left: {other: *quantity_left}
  paused: *paused

changeovers:
  from: &from
    usual: >-
      from family, from product, previous, from setup, von, de, desde, origen, da, 从, 前, 前产品,
      dari
  to: &to
    usual: to family, to product, next, to setup, nach, zu, vers, à, hacia, destino, para, 到, 后, 后产品, ke
  time:
    usual: >-
      hours, minutes, duration, changeover, changeover time, setup, setup time, Zeit, Dauer,
      Rüstzeit, Stunden, Minuten, temps, durée, heures, tempo, durata, ore, tiempo, duración,
      horas, minutos, duração, 时间, 换型时间, waktu, durasi, jam, menit
    other: h, min, value
  time_unit: {}

changeover_costs:
  from: *from
  to: *to
  cost:
    usual: >-
      changeover cost, setup cost, Kosten, Rüstkosten, coût, costo, coste, custo, 成本, 换型成本, biaya
    other: price, amount, value

sheets:
  orders: orders, pedidos, órdenes, ordens, encomendas, Aufträge, ordres, commandes, ordini, 订单, 工单, pesanan
  schedule: schedule, programa, programación, programação
  actuals: actuals, reales, realizado
  products: products, items, articles, productos, produtos, Produkte, Artikel, produits, prodotti, 产品, produk
  changeovers: >-
    changeovers, changeover, changeover times, changeover matrix, setups, setup times,
    setup matrix, Rüstzeiten, Rüstmatrix, cambios, cambios de formato, trocas, changements,
    changements de série, cambi, cambi formato, attrezzaggi, 换型, 换型时间, 换线, pergantian
  changeover_costs: >-
    changeover costs, changeover cost, setup costs, Rüstkosten, costos de cambio, costes de cambio,
    custos de troca, coûts de changement, costi di cambio, 换型成本, biaya pergantian

words:
  # Names that often mean something else. Their values must bear them out.
  loose: >-
    time, tiempo, tempo, Zeit, temps, waktu, jam, 时间, hours, horas, p, pt, units, unidades, d, dd,
    delivery, entrega, livraison, consegna, x, r, available, disponible, disponível, earliness,
    tardiness, adelanto, antecipação, atraso, retraso, rate, speed, Leistung, setup, réglage
  time_of_day: time, due time, tiempo, tempo, Zeit, temps, waktu, jam, 时间, hours, horas
  units_as_names: hours, horas
  # Odoo, ERPNext and Business Central export these in minutes, and do not say so.
  in_minutes: expected duration, duration expected, operation time, expected capacity need
  # In an export with one of these columns, "run time" is for each unit.
  routing_columns: routing no, routing reference no, work center no, lot size, prod order no
  price_columns: amount, price, currency, net amount, Betrag, Preis, montant, prix, importo, prezzo
  # dueline's results put this after a user's header that would be the same as one of its own.
  carried: order list
  small: de, del, da, do, of, por, per, the, la, in, en, em, di, d, pro, je, par
  number: no, n, nr, nro, num, number, numero
  neutral: >-
    total, planned, plan, estimated, est, expected, standard, net, gross, approx, decimal, machine,
    line, work, working, run, real, remaining, hh, mm, ss, from, start, now, each, optional
  per: per, por, pro, par, je, al, 每
  pieces: >-
    pc, pcs, piece, pieces, unit, units, u, un, ea, each, item, items, part, parts, qty, bottles,
    St, Stk, Stck, Stück, pce, pièce, pièces, unité, unités, pz, pezzo, pezzi, unidad, unidades,
    ud, uds, unidade, pç, peça, peças, pieza, piezas, 件, 个, 個, buah
  measures: kg, g, t, ton, tons, tonne, tonnes, lb, l, hl, ml, m, km, ft, pallet, pallets, case, cases
  whole_orders: order, job, lot, batch, run, Auftrag, Los, ordre, ordine, lotto, lote, pedido, 批, 单
  money: $, €, £, ¥, usd, eur, gbp, brl, mxn, rmb, idr, rp, 元
  unit_columns: >-
    unit, units, uom, um, unit of measure, Einheit, Einh, ME, ZE, unité, unità, unidad, unidade,
    单位, 單位, satuan
  line_columns: >-
    line, machine, work centre, work center, workcenter, workstation, resource, cell, Linie,
    Maschine, Arbeitsplatz, Anlage, ligne, poste de charge, linea, macchina, máquina, linha,
    centro de trabajo, centro de trabalho, 产线, 生产线, 机台, 设备, mesin, lini
  clock_words: time, hora, heure, ora, Zeit, Uhrzeit, Startzeit, Endzeit, Beginnzeit, jam
  "yes": true, yes, y, x, 1, paused, ja, j, wahr, oui, vrai, si, vero, verdadero, sim, verdadeiro, 是, ya
  "no": false, no, n, 0, nein, falsch, non, faux, falso, não, 否, tidak
  # Priorities. These words only decide what a fix offers.
  urgent: >-
    urgent, very urgent, critical, rush, hot, highest, very high, dringend, eilig, sehr hoch,
    critique, urgente, 紧急, 加急, 特急, mendesak
  high: high, important, hoch, haute, haut, élevée, alta, alto, 高, tinggi
  normal: >-
    normal, medium, standard, regular, mittel, normale, moyenne, media, medio, 中, 普通, 正常,
    sedang, biasa
  low: low, lowest, very low, niedrig, gering, basse, faible, bassa, baja, baixa, 低, rendah
  status_columns: >-
    status, state, stage, Systemstatus, Auftragsstatus, Zustand, statut, état, stato, estado,
    situación, situação, 状态, 狀態
  closed: >-
    done, finished, complete, completed, closed, cancelled, canceled, cancel, stopped, deleted,
    shipped, delivered, rejected, TECO, CLSD, CNF, DLV, DLFL, TABG, ABGS, LÖVM, RÜCK, GLFT,
    erledigt, fertig, abgeschlossen, storniert, beendet, terminé, terminée, fait, annulé, annulée,
    clôturé, soldé, completato, completata, chiuso, chiusa, annullato, annullata, evaso, terminado,
    terminada, completado, cerrado, cerrada, cancelado, cancelada, anulado, concluído, concluída,
    finalizado, finalizada, encerrado, encerrada, 完成, 已完成, 完工, 已完工, 关闭, 已关闭, 取消,
    已取消, selesai, batal, dibatalkan, ditutup
  # Beside one of these, a closed word does not close the order: Partly finished.
  not_wholly: >-
    not, partly, partial, partially, to, awaiting, material, materials, nicht, teilweise, parcial,
    parcialmente, partiellement, parzialmente
  open: >-
    open, new, planned, firm, confirmed, released, ready, waiting, pending, draft, scheduled,
    approved, proposed, submitted, progress, process, started, not, in, to, do, active, REL, CRTD,
    FREI, EROF, offen, geplant, freigegeben, ouvert, planifié, confirmé, lancé, aperto, confermato,
    pianificato, rilasciato, abierto, abierta, confirmado, pendiente, liberado, liberada, aberto,
    aberta, pendente, planejado, 未开始, 已下达, 待生产, 生产中, 已确认, baru, terbuka, proses
  totals: >-
    total, totals, totales, totais, subtotal, sum, suma, soma, Summe, Gesamt, Gesamtsumme,
    Zwischensumme, Ergebnis, Gesamtergebnis, somme, totaux, totale, totali, subtotale, totaal,
    summa, razem, celkem, итого, всего, toplam, 合计, 总计, 小计, 合計, 總計, 小計, 합계, jumlah
  fresh_line: start, initial, fresh, inicio, inicial, Anfang, début, inizio, 初始, awal

# Spellings that exports use and CLDR does not have.
units:
  hours: h, hr, hrs, hs, hur
  minutes: m, min, mins, mn, 分
  seconds: s, sec, secs, seg
  days: d, workday, workdays, Arbeitstage, Werktage, Tagen, 日, 工作日
  other: shift, shifts, Schicht, Schichten, turno, turnos, turni, 班, KW, CW, ms, Industrieminuten
months: {9: 'sept, setiembre', 3: 'marco, mrz'}
weekdays: {1: tues, 3: 'thur, thurs'}
date_fillers: de, del, of, feira, st, nd, rd, th, o, at, a, as, la, las, um, er, le, il, den, uhr

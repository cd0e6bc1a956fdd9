# A whole problem in one workbook: its sheets hold the orders, the products and the changeovers.
# The orders are invented. The workbook also runs by itself: dueline run workbook.xlsx
version: 1
name: Paint shop
orders:
  file: workbook.xlsx
  lookup: {sheet: Products, key: Product}   # each product's rate, family and setup
calendar:   # with this, due times in the workbook can be dates instead of working hours
  start: 2026-03-02 08:00
  shifts: {mon-fri: ["08:00-12:00", "13:00-17:00"]}

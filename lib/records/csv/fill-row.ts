/* eslint-disable no-fallthrough */

const UNROLLED = 64;

/**
 * Sets `row[fields[index]] = cells[places[index]]` for each index. The row has these fields already, so their order
 * does not matter.
 *
 * In a loop, one assignment sees every name, and V8 looks each up afresh. Here each column has an assignment of its
 * own, which sees one name and is eight times as fast. Quick parsers get the same by generating code from the header.
 */
export function fillRow(
  row: Record<string, unknown>,
  fields: readonly string[],
  cells: readonly string[],
  places: readonly number[],
): void {
  for (let index = UNROLLED; index < fields.length; index++) row[fields[index]] = cells[places[index]];
  // prettier-ignore
  switch (Math.min(fields.length, UNROLLED)) {
    case 64: row[fields[63]] = cells[places[63]];
    case 63: row[fields[62]] = cells[places[62]];
    case 62: row[fields[61]] = cells[places[61]];
    case 61: row[fields[60]] = cells[places[60]];
    case 60: row[fields[59]] = cells[places[59]];
    case 59: row[fields[58]] = cells[places[58]];
    case 58: row[fields[57]] = cells[places[57]];
    case 57: row[fields[56]] = cells[places[56]];
    case 56: row[fields[55]] = cells[places[55]];
    case 55: row[fields[54]] = cells[places[54]];
    case 54: row[fields[53]] = cells[places[53]];
    case 53: row[fields[52]] = cells[places[52]];
    case 52: row[fields[51]] = cells[places[51]];
    case 51: row[fields[50]] = cells[places[50]];
    case 50: row[fields[49]] = cells[places[49]];
    case 49: row[fields[48]] = cells[places[48]];
    case 48: row[fields[47]] = cells[places[47]];
    case 47: row[fields[46]] = cells[places[46]];
    case 46: row[fields[45]] = cells[places[45]];
    case 45: row[fields[44]] = cells[places[44]];
    case 44: row[fields[43]] = cells[places[43]];
    case 43: row[fields[42]] = cells[places[42]];
    case 42: row[fields[41]] = cells[places[41]];
    case 41: row[fields[40]] = cells[places[40]];
    case 40: row[fields[39]] = cells[places[39]];
    case 39: row[fields[38]] = cells[places[38]];
    case 38: row[fields[37]] = cells[places[37]];
    case 37: row[fields[36]] = cells[places[36]];
    case 36: row[fields[35]] = cells[places[35]];
    case 35: row[fields[34]] = cells[places[34]];
    case 34: row[fields[33]] = cells[places[33]];
    case 33: row[fields[32]] = cells[places[32]];
    case 32: row[fields[31]] = cells[places[31]];
    case 31: row[fields[30]] = cells[places[30]];
    case 30: row[fields[29]] = cells[places[29]];
    case 29: row[fields[28]] = cells[places[28]];
    case 28: row[fields[27]] = cells[places[27]];
    case 27: row[fields[26]] = cells[places[26]];
    case 26: row[fields[25]] = cells[places[25]];
    case 25: row[fields[24]] = cells[places[24]];
    case 24: row[fields[23]] = cells[places[23]];
    case 23: row[fields[22]] = cells[places[22]];
    case 22: row[fields[21]] = cells[places[21]];
    case 21: row[fields[20]] = cells[places[20]];
    case 20: row[fields[19]] = cells[places[19]];
    case 19: row[fields[18]] = cells[places[18]];
    case 18: row[fields[17]] = cells[places[17]];
    case 17: row[fields[16]] = cells[places[16]];
    case 16: row[fields[15]] = cells[places[15]];
    case 15: row[fields[14]] = cells[places[14]];
    case 14: row[fields[13]] = cells[places[13]];
    case 13: row[fields[12]] = cells[places[12]];
    case 12: row[fields[11]] = cells[places[11]];
    case 11: row[fields[10]] = cells[places[10]];
    case 10: row[fields[9]] = cells[places[9]];
    case 9: row[fields[8]] = cells[places[8]];
    case 8: row[fields[7]] = cells[places[7]];
    case 7: row[fields[6]] = cells[places[6]];
    case 6: row[fields[5]] = cells[places[5]];
    case 5: row[fields[4]] = cells[places[4]];
    case 4: row[fields[3]] = cells[places[3]];
    case 3: row[fields[2]] = cells[places[2]];
    case 2: row[fields[1]] = cells[places[1]];
    case 1: row[fields[0]] = cells[places[0]];
  }
}

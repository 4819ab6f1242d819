// Turns delivery at least once into exact totals: adding a sale a second time changes nothing.
import { DatabaseSync } from '@photostructure/sqlite';

const MINUTE = 60_000;

export const isSale = value =>
  typeof value?.id === 'string' && Number.isSafeInteger(value.time) && Number.isSafeInteger(value.cents);

export class Ledger {
  #database;
  #noteSale;
  #addToTotal;

  constructor(path) {
    this.#database = new DatabaseSync(path);
    this.#database.exec(`
      PRAGMA busy_timeout = 5000;
      PRAGMA journal_mode = WAL;
      PRAGMA synchronous = FULL;
      CREATE TABLE IF NOT EXISTS totals (minute INTEGER PRIMARY KEY, sales INTEGER NOT NULL, cents INTEGER NOT NULL);
      CREATE TABLE IF NOT EXISTS counted (id TEXT PRIMARY KEY, minute INTEGER NOT NULL);
      CREATE TABLE IF NOT EXISTS rejected (entry TEXT PRIMARY KEY, value TEXT NOT NULL);
    `);
    // The key is the sale's own id. A producer that sends a batch twice gets new entry ids for the same sales.
    this.#noteSale = this.#database.prepare('INSERT OR IGNORE INTO counted VALUES (?, ?)');
    // A total is added to, never replaced, because a minute can come in parts: around a restart, or late.
    this.#addToTotal = this.#database.prepare(`
      INSERT INTO totals VALUES (?, 1, ?)
      ON CONFLICT (minute) DO UPDATE SET sales = sales + 1, cents = cents + excluded.cents
    `);
  }

  /** Adds the sales that have not been counted yet, and returns how many. Ids and totals are committed together. */
  add(sales) {
    let added = 0;
    this.#database.exec('BEGIN IMMEDIATE');
    try {
      for (const { id, time, cents } of sales) {
        const minute = Math.floor(time / MINUTE) * MINUTE;
        if (this.#noteSale.run(id, minute).changes === 0) continue;
        this.#addToTotal.run(minute, cents);
        added++;
      }
      this.#database.exec('COMMIT');
    } catch (error) {
      // After some errors, such as a full disk, SQLite has rolled back by itself.
      if (this.#database.isTransaction) this.#database.exec('ROLLBACK');
      throw error;
    }
    return added;
  }

  /** Keeps a value that is not a sale, for somebody to look at. */
  reject(entry, value) {
    this.#database.prepare('INSERT OR IGNORE INTO rejected VALUES (?, ?)').run(entry, JSON.stringify(value));
  }

  close() {
    this.#database.close();
  }
}

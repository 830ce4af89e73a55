import assert from 'node:assert/strict';
import { it } from 'node:test';
import { UNKNOWN_ABILITIES } from '../../dist/config/profiles.js';
import { withBudget } from '../../dist/engine/xpath/budget.js';
import { serializeResult } from '../../dist/render/content.js';
import { SERVER_ALLOWANCE } from '../../dist/workers/in-place.js';

const PC = {
  Profile: 'PC',
  CharacterSet: 'UTF-8',
  OutputFileType: 'HTML',
  Graphics: 'OFF',
  MaxDeckBytes: 1400,
};
const PHONE = { ...PC, Profile: 'PHONE', OutputFileType: 'WML', Convert: 'ON' };

/** Whether writing a table of unescaped rows is refused on the main thread. No time passes in this budget. */
function needsWorker(rows, delivery) {
  const text = `<table>${'<tr><td>A cell</td></tr>'.repeat(rows)}</table>`;
  const result = { events: [{ kind: 'raw', text }], output: { method: 'html' } };
  const budget = { endsAt: Infinity, maxBytes: SERVER_ALLOWANCE.maxBytes };
  const settings = { abilities: UNKNOWN_ABILITIES, partUrl: (part) => `?part=${part}`, ...delivery };
  try {
    withBudget(budget, () => serializeResult(result, settings));
    return false;
  } catch (error) {
    if (!budget.isSpent) throw error;
    return true;
  }
}

it('leaves converting a large page to a worker, but not a small one or plain HTML', () => {
  for (const delivery of [{ profile: PC, format: 'markdown' }, { profile: PHONE }])
    assert.deepEqual([needsWorker(10, delivery), needsWorker(10_000, delivery)], [false, true]);
  assert.equal(needsWorker(10_000, { profile: PC }), false);
});

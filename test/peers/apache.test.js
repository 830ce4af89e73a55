import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { Dependencies } from '../../dist/site/files/dependencies.js';
import { layoutOf } from '../../dist/site/files/layout.js';
import { SiteFiles } from '../../dist/site/files/site-files.js';
import { startApache } from '../support/apache.js';
import { seeded } from '../support/arbitraries.js';
import { CLOSED, DOUBTFUL, FILES, htaccessFiles, OPEN } from '../support/htaccess.js';
import { openFor, scratch, write } from '../support/site.js';
import { send } from '../support/sockets.js';
import { withoutApache } from '../support/tools.js';

function webRootWith(htaccess, folder = scratch()) {
  const [outer, inner = ''] = [htaccess].flat();
  const files = Object.fromEntries(FILES.map((name) => [name, 'text']));
  return write(folder, { ...files, '.htaccess': `${outer}\n`, 's/.htaccess': `${inner}\n` });
}

function isServed(root, path) {
  const files = new SiteFiles({ layout: layoutOf(root), mount: { basePath: '' } }, new Dependencies());
  return files.locate(`catalogs/${path}`) !== undefined;
}

it('closes what Apache refuses or might, and leaves an ordinary site as it is', () => {
  const opens = (htaccess) => isServed(webRootWith(htaccess), 's/a.txt');
  assert.deepEqual([...CLOSED, ...DOUBTFUL].filter(opens), []);
  assert.deepEqual(OPEN.filter(opens), OPEN);
});

it('names the file, the line and the way out at start-up, for every reason', async (test) => {
  const many = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [`a${n}.php`, '']));
  const root = write(webRootWith(['', '# Members\n\nRequire valid-user']), many);
  const { get, logged } = openFor(test, root);
  assert.equal((await get('/s/a.txt')).status, 403);
  assert.match(logged('s/ is held back')[0].msg, /s\/\.htaccess:3 .*--all-files on/);
  assert.ok(logged('.php is held back').length < 60);
});

it('gives up on a pattern that a visitor can make slow', async (test) => {
  const { get } = openFor(test, webRootWith('<FilesMatch "^(a+)+$">\nRequire all denied\n</FilesMatch>'));
  assert.equal((await get(`/${'a'.repeat(80)}b`)).status, 403);
});

describe('beside Apache', { skip: withoutApache() }, () => {
  async function apacheFor(test) {
    const roots = scratch();
    const url = await startApache(test, roots);
    let count = 0;
    return (htaccess) => {
      const host = `site${(count += 1)}`;
      const statusOf = async (path) => (await send(url, encodeURI(`/${path}`), { headers: { host } })).status;
      return { root: webRootWith(htaccess, join(roots, host)), statusOf };
    };
  }

  it('has the right values in its examples', async (test) => {
    const publish = await apacheFor(test);
    for (const htaccess of CLOSED) assert.ok((await publish(htaccess).statusOf('s/a.txt')) >= 400, htaccess);
    for (const htaccess of OPEN) assert.equal(await publish(htaccess).statusOf('s/a.txt'), 200, htaccess);
  });

  it('refuses whatever Apache refuses', async (test) => {
    const publish = await apacheFor(test);
    const counts = { refusedByApache: 0, servedByBoth: 0, servedByApacheAlone: 0 };
    await fc.assert(
      fc.asyncProperty(htaccessFiles, async (htaccess) => {
        const { root, statusOf } = publish(htaccess);
        for (const path of FILES) {
          const status = await statusOf(path);
          if (status >= 400) assert.ok(!isServed(root, path), `Apache answers ${status} for ${path}`);
          counts[
            status >= 400 ? 'refusedByApache' : isServed(root, path) ? 'servedByBoth' : 'servedByApacheAlone'
          ] += 1;
        }
      }),
      seeded(400),
    );
    test.diagnostic(JSON.stringify(counts));
    // To refuse everything must not pass.
    assert.ok(counts.refusedByApache > 0 && counts.servedByBoth > counts.servedByApacheAlone);
  });
});

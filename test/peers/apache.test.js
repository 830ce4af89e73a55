import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import { Dependencies } from '../../dist/sources/files/dependencies.js';
import { detectLayout } from '../../dist/sources/files/layout.js';
import { SiteFiles } from '../../dist/sources/files/site-files.js';
import { startApache } from '../support/apache.js';
import { seeded } from '../support/arbitraries.js';
import {
  CANONICAL,
  CLOSED,
  DOUBTFUL,
  FILES,
  htaccessFiles,
  OPEN,
  plainHtaccessFiles,
} from '../support/htaccess.js';
import { open, openFor, scratch, write } from '../support/site.js';
import { send } from '../support/sockets.js';
import { withoutApache } from '../support/tools.js';

const contentOf = (name) => `<text>${name}</text>`;

function webRootWith(htaccess, folder = scratch()) {
  const [outer, inner = ''] = [htaccess].flat();
  const files = Object.fromEntries(FILES.map((name) => [name, contentOf(name)]));
  return write(folder, { ...files, '.htaccess': `${outer}\n`, 's/.htaccess': `${inner}\n` });
}

function isServed(root, path) {
  const files = new SiteFiles({ layout: detectLayout(root), mount: { basePath: '' } }, new Dependencies());
  return files.locate(`catalogs/${path}`) !== undefined;
}

it('closes what Apache refuses or might, and leaves an ordinary site as it is', () => {
  const opens = (htaccess) => isServed(webRootWith(htaccess), 's/a.txt');
  assert.deepEqual([...CLOSED, ...DOUBTFUL].filter(opens), []);
  assert.deepEqual(
    [...OPEN, ...CANONICAL].filter((htaccess) => !opens(htaccess)),
    [],
  );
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
      const get = (path) => send(url, encodeURI(`/${path}`), { headers: { host } });
      const sends = async (path) => {
        const { status, text } = await get(path);
        return status === 200 && text === contentOf(path);
      };
      return { root: webRootWith(htaccess, join(roots, host)), get, sends };
    };
  }

  it('has the right values in its examples', async (test) => {
    const publish = await apacheFor(test);
    for (const htaccess of CLOSED) assert.ok(!(await publish(htaccess).sends('s/a.txt')), htaccess);
    for (const htaccess of OPEN) assert.ok(await publish(htaccess).sends('s/a.txt'), htaccess);
    for (const htaccess of CANONICAL)
      assert.match(String((await publish(htaccess).get('s/a.txt')).status), /^30[12]$/, htaccess);
  });

  it('sends no file that Apache does not send', async (test) => {
    const publish = await apacheFor(test);
    const counts = { refusedByApache: 0, servedByBoth: 0, servedByApacheAlone: 0 };
    await fc.assert(
      fc.asyncProperty(htaccessFiles, async (htaccess) => {
        const { root, sends } = publish(htaccess);
        for (const path of FILES) {
          const [byApache, byUs] = [await sends(path), isServed(root, path)];
          assert.ok(byApache || !byUs, `Apache does not send ${path}`);
          counts[byUs ? 'servedByBoth' : byApache ? 'servedByApacheAlone' : 'refusedByApache'] += 1;
        }
      }),
      seeded(400),
    );
    test.diagnostic(JSON.stringify(counts));
    // To refuse everything must not pass.
    assert.ok(counts.refusedByApache > 0 && counts.servedByBoth > counts.servedByApacheAlone);
  });

  it('gives the redirects and headers that Apache gives', async (test) => {
    const publish = await apacheFor(test);
    // Apache makes a location absolute, and escapes in either case.
    const summarise = ({ status, headers }) => ({
      status,
      location: headers.location?.replace(/^http:\/\/site\d+(:\d+)?/, '').toLowerCase(),
      headers: ['x-a', 'x-b'].map((name) => [headers[name] ?? []].flat().join(', ')),
    });
    await fc.assert(
      fc.asyncProperty(plainHtaccessFiles, async (htaccess) => {
        const apache = publish(htaccess);
        const site = open(apache.root);
        try {
          for (const path of [...FILES, 's/missing', 'a.txt?b=2', 's/a.txt?b=2'])
            assert.deepEqual(
              summarise(await site.get(encodeURI(`/${path}`))),
              summarise(await apache.get(path)),
              path,
            );
        } finally {
          await site.close();
        }
      }),
      seeded(60),
    );
  });
});

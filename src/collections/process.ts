// The entry point of the child process that indexes and searches a site's collections. It is not a worker thread,
// because stopping a thread in the middle of a call to SQLite can crash the whole server.
import { LRUCache } from 'lru-cache';
import { faultOf } from '../engine/errors.js';
import type { SiteSetup } from '../sources/files/site-files.js';
import { Indexer } from './indexer.js';
import type { LogLine, Reply, Request } from './messages.js';
import { deleteStore } from './store.js';

const MOST_OPEN = 64;

const { setup, cacheDir } = JSON.parse(process.argv[2] ?? '') as { setup: SiteSetup; cacheDir: string };
const send = (reply: Reply): void => void process.send?.(reply, () => undefined);
const logAt = (level: LogLine['level']) => (fields: object, text: string) => {
  send({ level, fields, text });
};
const log = { info: logAt('info'), warn: logAt('warn') };
const indexers = new LRUCache<string, Indexer>({
  max: MOST_OPEN,
  dispose(indexer) {
    indexer.close();
  },
});

async function answer(request: Request): Promise<unknown> {
  const key = JSON.stringify(request.settings);
  const indexer = indexers.get(key) ?? new Indexer(request.settings, setup, cacheDir, log);
  indexers.set(key, indexer);
  try {
    if (request.kind === 'search') return indexer.search(request.query);
    if (request.kind === 'excerpts') return indexer.makeExcerpts(request.query, request.ids);
    const update = await indexer.update();
    return update.hash === request.known ? { hash: update.hash, revision: update.revision } : update;
  } catch (error) {
    // The index may be damaged, so the next request starts with a new one.
    if (/malformed|corrupt|not a database/.test(String(error)) && faultOf(error).code === 'internal-error') {
      indexers.delete(key);
      deleteStore(indexer.file);
    }
    throw error;
  }
}

// These signals reach the whole process group, but the server may still need searches to finish its last pages.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined);
process.on('disconnect', () => process.exit());
process.on('message', (request: Request) => {
  const { id } = request;
  answer(request).then(
    (value) => {
      send({ id, value });
    },
    (error: unknown) => {
      send({ id, fault: faultOf(error) });
    },
  );
});

// Follows a Dockerfile with no Docker engine. A temporary folder stands for the root of each stage, and this machine's Node for the base image.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join, posix, relative } from 'node:path';
import { scratch } from './site.js';

/** These change nothing in the image's files or in its command. */
const IGNORED = ['USER', 'EXPOSE'];

/** Builds every stage, and gives the last: its folder, its environment and its commands as arrays of arguments. */
export function buildImage(context) {
  const isIgnored = readDockerignore(context);
  const stages = new Map();
  let stage;
  for (const line of readLines(join(context, 'Dockerfile'))) {
    const [instruction, ...words] = line.split(/\s+/);
    const text = line.slice(instruction.length).trim();
    if (instruction === 'FROM') {
      assert.match(words[0], /^node:/);
      stage = { root: scratch(), workdir: '/', env: {}, ENTRYPOINT: [], CMD: [] };
      stages.set(words[2], stage);
    } else if (instruction === 'WORKDIR') {
      stage.workdir = posix.resolve(stage.workdir, text);
      mkdirSync(locate(stage, '.'), { recursive: true });
    } else if (instruction === 'ENV') {
      Object.assign(stage.env, Object.fromEntries(words.map((word) => word.split(/=(.*)/, 2))));
    } else if (instruction === 'COPY') {
      const [, from] = /^--from=(.*)/.exec(words[0]) ?? [];
      if (from) copy(stages.get(from).root, words.slice(1), stage, () => false);
      else copy(context, words, stage, isIgnored);
    } else if (instruction === 'RUN') {
      const env = { ...buildEnvironment(), ...stage.env };
      execFileSync('sh', ['-c', text], { cwd: locate(stage, '.'), env, encoding: 'utf8' });
    } else if (['ENTRYPOINT', 'CMD', 'HEALTHCHECK'].includes(instruction)) {
      const command = JSON.parse(text.slice(text.indexOf('[')));
      stage[instruction] = command.map((word) => (word.startsWith('/') ? locate(stage, word) : word));
    } else assert.ok(IGNORED.includes(instruction), `${instruction} is not supported here`);
  }
  return {
    cwd: locate(stage, '.'),
    env: { PATH: buildEnvironment().PATH, ...stage.env },
    command: [...stage.ENTRYPOINT, ...stage.CMD],
    healthCheck: stage.HEALTHCHECK,
  };
}

function readLines(file) {
  return readFileSync(file, 'utf8')
    .replace(/^\s*#.*/gm, '')
    .replaceAll('\\\n', ' ')
    .split('\n')
    .flatMap((line) => line.trim() || []);
}

function readDockerignore(context) {
  const patterns = readLines(join(context, '.dockerignore')).map(compileWildcards);
  const isIgnored = (path) =>
    path !== '.' && (patterns.some((one) => one.test(path)) || isIgnored(dirname(path)));
  return isIgnored;
}

function compileWildcards(pattern) {
  assert.doesNotMatch(pattern, /[!?[]|\*\*|^\/|\/$/, 'of the wildcards, only "*" is supported here');
  return new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '[^/]*')}$`);
}

function locate({ root, workdir }, path) {
  return join(root, posix.resolve(workdir, path));
}

/** As in Docker, a folder's contents are copied, and a missing source is an error. */
function copy(from, words, stage, isIgnored) {
  const target = words.at(-1);
  const filter = (path) => !isIgnored(relative(from, path));
  for (const source of words.slice(0, -1)) {
    const folder = join(from, dirname(source));
    const pattern = compileWildcards(basename(source));
    const paths = readdirSync(folder).flatMap((name) => (pattern.test(name) ? join(folder, name) : []));
    assert.ok(paths.some(filter), `COPY cannot find ${source}`);
    for (const path of paths) {
      const name = target.endsWith('/') && statSync(path).isFile() ? basename(path) : '';
      cpSync(path, locate(stage, target + name), { recursive: true, verbatimSymlinks: true, filter });
    }
  }
}

/** "npm run" adds this project's tools to PATH and names its folder in variables, which would hide what the image lacks. */
function buildEnvironment() {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(?!config_(registry|cache)$)|NODE_(ENV|OPTIONS|PATH|TEST))/.test(name),
  );
  return {
    ...Object.fromEntries(inherited),
    PATH: process.env.PATH.replace(/[^:]*node_modules[^:]*:/g, ''),
    npm_config_prefer_offline: 'true',
  };
}

import { dirname, join } from 'node:path';
import { TrifoldError } from '../engine/errors.js';
import { Dependencies, isRecent } from '../sources/files/dependencies.js';
import type { Log } from '../common/log.js';
import type { ConfigSource, VersionedConfig } from './model.js';
import { readConfig } from './read.js';
import { readVocabularies } from './vocabularies.js';
import { PLAIN_CONFIG } from '../sources/files/layout.js';

/** Reloads the configuration when it is edited. A bad file throws at startup; later, the last good one is kept. */
export class LiveConfig implements ConfigSource {
  failure?: TrifoldError;
  private dependencies = new Dependencies();
  private checkedAt = performance.now();
  private config: VersionedConfig;

  constructor(
    private readonly file: string,
    private readonly log: Log,
  ) {
    this.config = this.load(1);
  }

  current(): VersionedConfig {
    if (!isRecent(this.checkedAt)) {
      this.checkedAt = performance.now();
      if (this.dependencies.filesChanged()) this.reload();
    }
    return this.config;
  }

  private reload(): void {
    try {
      this.config = this.load(this.config.version + 1);
      this.failure = undefined;
      this.log.info({ file: this.file }, 'configuration reloaded');
    } catch (error) {
      if (!(error instanceof TrifoldError)) throw error;
      this.failure = error;
      this.log.error(
        error.fault,
        `the edited configuration has an error, so the last good one stays in force: ${error.message}`,
      );
    }
  }

  private load(version: number): VersionedConfig {
    this.dependencies = new Dependencies();
    this.dependencies.note(this.file);
    const warn = (message: string, line?: number): void => {
      this.log.warn({ file: this.file, line }, message);
    };
    const vocabularies =
      this.file === PLAIN_CONFIG
        ? []
        : readVocabularies(join(dirname(this.file), 'vocabularies'), this.dependencies);
    return { ...readConfig(this.file, warn), vocabularies, version };
  }
}

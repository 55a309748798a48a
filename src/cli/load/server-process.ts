/** The entry of the process that `OwnServer` starts: the service as `facetry serve` builds it, on loopback. */
import { settingsSchema } from '../../http/settings.js';
import { parseFlags } from '../flags.js';
import { startServer } from '../serve.js';
import type { Greeting, Usage } from './own-server.js';

function tell(message: Greeting | Usage): void {
  process.send?.(message);
}

// The channel closes however the parent ends, so that no server is ever left behind.
process.on('disconnect', () => process.exit());
if (!process.connected) process.exit();

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  tell({
    cpuMs: (user + system) / 1000,
    memoryBytes: process.memoryUsage.rss(),
    peakMemoryBytes: 1024 * process.resourceUsage().maxRSS,
  });
});

try {
  const { flags: settings } = parseFlags(settingsSchema, [], process.env);
  const app = await startServer({ ...settings, port: 0, host: '127.0.0.1' });
  tell({ url: app.listeningOrigin, workers: settings.workers });
} catch (error) {
  tell({ failure: (error as Error).message });
}

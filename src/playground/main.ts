import { Client } from './api/client.js';
import { readSpec } from './api/spec.js';
import { Activity } from './panels/activity.js';
import { setUpTabs } from './panels/tabs.js';
import { Playground } from './playground.js';

setUpTabs();
try {
  const client = new Client(document.baseURI);
  const playground = new Playground(client, readSpec(await (await client.get('openapi.json')).json()));
  addEventListener('hashchange', () => playground.open(location.hash));
  playground.open(location.hash);
} catch (error) {
  new Activity().fail(error);
}

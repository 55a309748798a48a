// The page in Chromium, as one visit: each test starts from an address of its own.
import { readFileSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { hasBrowser, launchBrowser, settled } from '../support/browser.js';
import { useServer } from '../support/server.js';

if (!hasBrowser)
  process.stderr.write("The playground's browser tests are left out: there is no Chromium on PATH.\n");

describe.skipIf(!hasBrowser)('the playground', () => {
  let launching;
  // Not awaited, so that the browser starts beside the servers.
  beforeAll(() => {
    launching = launchBrowser();
  });
  const server = useServer();
  const locked = useServer({ workers: 1, apiKey: 'sesame' });
  // Every pixel and every frame of an animation is drawn in software.
  const WIDE = { width: 880, height: 600 };
  const faults = [];
  const requests = [];
  let browser;
  let page;

  beforeAll(async () => {
    browser = await launching;
    page = await browser.newPage({
      viewport: WIDE,
      reducedMotion: 'reduce',
      permissions: ['clipboard-read', 'clipboard-write'],
    });
    page.setDefaultTimeout(60_000);
    page.on('pageerror', (error) => faults.push(error.message));
    // A breach of the policy is a console error. So is any 4xx, which some tests mean to cause.
    page.on(
      'console',
      (message) =>
        message.type() === 'error' && !/status of 40[01]/.test(message.text()) && faults.push(message.text()),
    );
    page.on('request', (request) => requests.push(request.url()));
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => browser?.close());

  async function open(hash) {
    if (!page.url().startsWith(server.url)) await page.goto(`${server.url}/#${hash}`);
    else {
      await page.evaluate((next) => {
        history.replaceState(null, '', `#${next}`);
        dispatchEvent(new HashChangeEvent('hashchange'));
      }, hash);
    }
    await settled(page);
  }

  const listed = (selector) =>
    page.$$eval(`${selector} > div`, (items) =>
      Object.fromEntries(items.map(({ children: [name, text] }) => [name.textContent, text.textContent])),
    );
  const facts = async () => {
    await settled(page);
    return listed('#facts');
  };
  const button = (name) => page.getByRole('button', { name, exact: true });

  async function drop(selector, files) {
    const dataTransfer = await page.evaluateHandle((texts) => {
      const transfer = new DataTransfer();
      for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
      return transfer;
    }, files);
    await page.dispatchEvent(selector, 'drop', { dataTransfer });
    await settled(page);
  }

  /** A place on the stage, by shares of its width and height. */
  async function place(across, down) {
    const { x, y, width, height } = await page.locator('#views').boundingBox();
    return [x + across * width, y + down * height];
  }

  const coloursDrawn = () =>
    page.$eval(
      '.plane canvas:not([hidden])',
      (canvas) =>
        new Set(
          new Uint32Array(
            canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer,
          ),
        ).size,
    );

  test('opens on a drawn diagram with its timeline, from this server alone and without three.js', async () => {
    await page.goto(server.url);
    const { sites, cells, area } = await facts();
    expect([cells, area]).toEqual([sites, '8']);
    expect(await coloursDrawn()).toBeGreaterThan(500);
    expect(await page.locator('.phases').textContent()).toMatch(/decode.*insert.*encode/);
    expect(await page.locator('.lane i').count()).toBeGreaterThan(10);
    expect(requests.filter((url) => !url.startsWith(server.url) || url.includes('space'))).toEqual([]);
  });

  test("shows a dropped file's names and properties as text, and follows pan and zoom", async () => {
    await open('voronoi/manhattan');
    const markup = '<img src=x onerror=alert(1)>';
    await drop('#views', { [`${markup}.csv`]: `x,y,<b>name</b>\n5000000,0,${markup}\n5000010,0,East\n` });
    await page.mouse.move(...(await place(0.45, 0.5)));
    expect(await listed('#tooltip')).toEqual({ '<b>name</b>': markup, site_index: '0', cell_area: '12' });
    expect(await page.locator('.slot li span').textContent()).toBe(`${markup}.csv`);
    expect(await page.locator('aside img, main img, main b').count()).toBe(0);

    await page.mouse.down();
    await page.mouse.move(...(await place(0.25, 0.5)));
    await page.mouse.up();
    await page.mouse.move(...(await place(0.45, 0.5)));
    expect((await listed('#tooltip')).site_index).toBe('1');
    await page.mouse.move(...(await place(0.45, 0.05)));
    expect(await page.isVisible('#tooltip')).toBe(false);
    for (let i = 0; i < 5; i++) await page.keyboard.press('+');
    await page.mouse.move(...(await place(0.46, 0.05)));
    expect(await page.isVisible('#tooltip')).toBe(true);
  });

  test('says what is wrong with a file, and runs once the option that it names is set', async () => {
    await open('triangulation/funnel');
    await page.getByLabel('Choose a file for points').setInputFiles({
      name: 'a.csv',
      mimeType: 'text/csv',
      buffer: Buffer.from('x,y\n0,0\n1,0\n<i>,1\n0,1\n'),
    });
    expect(await page.getByRole('alert').textContent()).toMatch(/<i>.*invalid=skip.*a\.csv.*line 4/);
    await button('Set invalid=skip').click();
    expect(await page.inputValue('#option-invalid')).toBe('skip');
    expect(await facts()).toEqual({ points: '4', triangles: '1' });
    expect(await page.isVisible('#problem')).toBe(false);
    expect(await page.textContent('#notes')).toContain('Skipped 1 point');
  });

  test('takes sites by mouse and keyboard, undoes them, and carries them to another operation', async () => {
    await open('hull/plane');
    await button('Remove gaussian').click();
    await settled(page);
    for (const spot of [
      [0.3, 0.3],
      [0.7, 0.3],
      [0.5, 0.8],
    ])
      await page.mouse.click(...(await place(...spot)));
    await page.keyboard.press('Enter');
    expect(await facts()).toMatchObject({ points: '4', vertices: '3' });
    await page.getByRole('radio', { name: 'Triangulation' }).check();
    expect(await facts()).toEqual({ points: '4', triangles: '3' });
    await page.locator('.plane').focus();
    await page.keyboard.press('ArrowUp');
    await page.keyboard.press('Enter');
    expect((await facts()).points).toBe('5');
    await button('Undo click').click();
    expect((await facts()).points).toBe('4');
  });

  test('names the nearest city on a map of the world, with only the options of the sphere', async () => {
    await open('voronoi/cities');
    expect((await facts())['area, km²']).toBe('510,065,881');
    await page.locator('.plane').focus();
    await page.keyboard.press('Shift+ArrowUp');
    expect((await listed('#tooltip')).name).toBe('Lagos');
    expect(await page.locator('#options .field:visible > label').allTextContents()).toEqual([
      'surface',
      'method',
      'radius',
      'bbox',
      'include',
    ]);
  });

  test('draws a hull in 3-D, orbits it, and downloads it', async () => {
    await open('hull/grid');
    expect(await facts()).toMatchObject({ vertices: '8', facets: '6', volume: '343' });
    await page.locator('.space').focus();
    for (let i = 0; i < 5; i++) await page.keyboard.press('ArrowUp');
    await expect.poll(async () => (await listed('#tooltip')).normal, { timeout: 30_000 }).toBe('0, 0, 1');
    expect(await page.locator('#format option').allTextContents()).toEqual([
      'json',
      'obj',
      'ply',
      'stl',
      'off',
    ]);
    await page.selectOption('#format', 'off');
    const [download] = await Promise.all([page.waitForEvent('download'), button('Download').click()]);
    expect(download.suggestedFilename()).toBe('hull.off');
    expect(readFileSync(await download.path(), 'utf8')).toMatch(/^OFF\s+8 6 /);
  });

  test('sums up higher dimensions', async () => {
    await open('hull/hypercube');
    expect(await page.textContent('.summary p')).toContain('(64, 192, 240, 160, 60, 12)');
  });

  test('compares the methods, and copies a command', async () => {
    await open('voronoi/cities');
    await button('Compare methods').click();
    await settled(page);
    expect(await page.locator('#compare tbody th').allTextContents()).toEqual([
      expect.stringContaining('auto'),
      'incremental',
      'inversion',
    ]);
    expect(await page.locator('#compare td:last-child').allTextContents()).toEqual(
      Array(3).fill('identical'),
    );
    await button('Run again').click();
    await settled(page);
    expect(await page.isVisible('#timeline')).toBe(true);
    await button('Copy as curl').click();
    await page.getByText('Copied.').waitFor();
    expect(await page.evaluate(() => navigator.clipboard.readText())).toContain(
      `curl -sS '${server.url}/v1/voronoi?surface=sphere'`,
    );
  });

  test('takes several operands', async () => {
    await open('polygonBoolean/flower');
    await drop('#views', {
      'a.wkt': 'POLYGON ((0 0, 4 0, 4 4, 0 4, 0 0))',
      'b.wkt': 'POLYGON ((2 2, 6 2, 6 6, 2 6, 2 2))',
    });
    expect((await facts()).area).toBe('4');
    await page.selectOption('#option-op', 'xor');
    expect(await facts()).toMatchObject({ polygons: '2', area: '24' });
  });

  test('draws a solid', async () => {
    await open('solidBoolean/sponge');
    expect(await facts()).toMatchObject({ volume: '400', surface: '1,056' });
    expect(await page.isVisible('.space canvas')).toBe(true);
  });

  test('cancels a request that has no answer yet', async () => {
    await open('nearest/depots');
    await page.route('**/v1/nearest*', () => {}, { times: 1 });
    await Promise.all([page.waitForRequest('**/v1/nearest*'), button('Run again').click()]);
    const [request] = await Promise.all([page.waitForEvent('requestfailed'), button('Cancel').click()]);
    expect([request.failure().errorText, await page.textContent('#status')]).toEqual([
      'net::ERR_ABORTED',
      'Cancelled',
    ]);
    await button('Run again').click();
    await settled(page);
    expect(await page.textContent('#status')).toContain('box-tree');
  });

  test('fits a narrow screen', async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await open('segmentIntersections/kinds');
    expect(await facts()).toEqual({ intersections: '5', cross: '2', touch: '2', overlap: '1' });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    expect((await place(1, 1))[1]).toBeLessThan(700);
    await page.setViewportSize(WIDE);
  });

  test('asks for a key when the server wants one', async () => {
    await page.goto(`${locked.url}/#hull/plane`);
    const give = async (key) => {
      await page.locator('#key').fill(key);
      await page.keyboard.press('Enter');
    };
    await give('wrong');
    await page.getByText('The server refused that key.').waitFor();
    await give('sesame');
    expect((await facts()).points).toBe('400');
    expect(await page.textContent('#curl')).toContain('$FACETRY_API_KEY');
  });
});

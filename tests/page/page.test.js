// Drives the HTML page in headless Chromium. GLAUX names the binary, and CHROMIUM the browser.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const root = fileURLToPath(new URL("../..", import.meta.url));
const glaux = resolve(root, process.env.GLAUX ?? "target/debug/glaux");
const cafe = join(root, "ontologies/cafe.omn");
const folder = mkdtempSync(join(tmpdir(), "glaux-page-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? process.env.PATH.split(delimiter).map((it) => join(it, "chromium")).find(existsSync),
  args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-component-update", "--disable-sync"],
});

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

function ontology(name, axioms) {
  writeFileSync(join(folder, name), `Prefix(:=<urn:t:>)\nOntology(\n${axioms}\n)\n`);
  return name;
}

// Runs `check` on the page that a command writes. The page may make no request and raise no error.
async function withPage(command, check, options = {}) {
  const file = join(folder, "page.html");
  rmSync(file, { force: true });
  const run = spawnSync(glaux, [...command, "-o", file], { cwd: folder, encoding: "utf8" });
  assert.ok(run.status <= 1 && existsSync(file), run.stderr);
  const context = await browser.newContext({ offline: true, ...options });
  const page = await context.newPage();
  const [url, requests, faults] = [pathToFileURL(file).href, [], []];
  page.setDefaultTimeout(20_000);
  page.on("request", (it) => requests.push(it.url()));
  page.on("pageerror", (it) => faults.push(it.message));
  page.on("console", (it) => faults.push(it.text()));
  page.on("dialog", (it) => faults.push(it.message()) && it.dismiss());
  await page.goto(url);
  await check(page);
  assert.deepEqual({ requests, faults }, { requests: [url], faults: [] });
  await context.close();
}

const selected = (page) => page.locator("[aria-selected=true] > .row").textContent();
const focused = (page) => page.evaluate(() => document.activeElement.textContent);
const row = (page, name) => page.locator(".row", { hasText: new RegExp(`^${name}(inferred)?$`) });

async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

test("the tree folds by mouse and by keyboard", () =>
  withPage(["classify", cafe], async (page) => {
    assert.ok(await row(page, "BedtimeDrink").isVisible());
    await row(page, "Drink").click();
    assert.ok(await row(page, "BedtimeDrink").isHidden());
    await press(page, "ArrowDown");
    assert.equal(await selected(page), "Ingredient");
    await press(page, "ArrowUp", "ArrowRight", "ArrowRight");
    assert.equal(await selected(page), "BedtimeDrink");
    await press(page, "ArrowDown");
    assert.equal(await selected(page), "Nightcapinferred");
    await press(page, "Home", "ArrowLeft");
    assert.equal(await page.locator(".row:visible").count(), 1);
  }));

test("a search leads into a large tree, of which little is drawn", () => {
  const axioms = Array.from({ length: 20_000 }, (_, n) => `SubClassOf(:C${n} :P${n % 10})`);
  return withPage(["classify", ontology("large.ofn", axioms.join("\n"))], async (page) => {
    assert.equal(await page.locator(".row").count(), 11);
    await press(page, "/");
    await page.keyboard.type("c4321");
    assert.equal(await page.locator("#count").textContent(), "1 found");
    await press(page, "Enter");
    assert.equal(await selected(page), "C4321");
    assert.match(await page.locator("#details").textContent(), /urn:t:C4321.*Below P1/);
    await press(page, "ArrowDown");
    assert.equal(await selected(page), "C4331");
    assert.ok((await page.locator(".row").count()) < 1000);
  });
});

test("an unsatisfiable class comes first, and its explanation leads into the tree", () =>
  withPage(["classify", cafe], async (page) => {
    assert.equal(await page.locator("h2").first().textContent(), "Unsatisfiable (1)");
    assert.equal(await page.locator(".justification > li").count(), 4);
    assert.equal(await page.locator(".repairs > li").count(), 3);
    assert.match((await page.locator("mark").allTextContents()).join(""), /^not .* some FromAnimal\)$/);
    await page.locator(".justification").getByText("FromAnimal").first().click();
    assert.equal(await selected(page), "FromAnimal");
    await page.locator("summary").click();
    await page.locator("#search").fill("vegancapp");
    await press(page, "ArrowDown", "Enter");
    assert.match(await focused(page), /^VeganCappuccino is unsatisfiable/);
    assert.ok(await page.locator(".justification").isVisible());
  }));

test("an explanation gives identifiers beside labels", () => {
  const coded = ontology("coded.ofn", `AnnotationAssertion(rdfs:label :C42 "cup") SubClassOf(:C42 owl:Nothing)`);
  return withPage(["explain", coded], async (page) => assert.match(await page.locator(".legend").textContent(), /^cup :?C42$/));
});

test("a diff has the new taxonomy, its changes, and what it broke", () => {
  const old = ontology("before.ofn", "SubClassOf(:Cat :Pet) SubClassOf(:Fish :Pet) SubClassOf(:Gone :Pet) DisjointClasses(:Pet :Pest)");
  const now = ontology("after.ofn", "SubClassOf(:Cat :Pet) SubClassOf(:Dog :Pet) SubClassOf(:Fish :Pet) SubClassOf(:Fish :Pest) DisjointClasses(:Pet :Pest)");
  return withPage(["diff", old, now], async (page) => {
    assert.deepEqual(await page.locator("h2").allTextContents(), ["Unsatisfiable (1)", "Changes", "Taxonomy"]);
    assert.equal(await page.locator(".justification > li").count(), 3);
    assert.equal(await page.locator(".repairs > li").count(), 3);
    assert.equal(await page.locator(".lost").textContent(), "Gone SubClassOf Pet");
    await page.locator(".gained").getByText("Dog").click();
    assert.equal(await selected(page), "Dognew");
    assert.equal(await page.locator(".row .new").count(), 1);
  });
});

test("the page of explain has the tree and repairs unasked", async () => {
  await withPage(["explain", cafe], async (page) => assert.equal(await page.locator(".repairs > li").count(), 3));
  await withPage(["explain", cafe, "--axiom", "OatLatte SubClassOf VeganDrink"], async (page) => {
    await page.locator(".justification").getByText("OatLatte").first().click();
    assert.match(await selected(page), /^OatLatte/);
  });
});

test("labels stay text on every kind of page", async () => {
  const label = `</script><img src=x onerror=alert(1)> "q" 'r' &amp; <!-- <script> \${x} {data}`;
  const labels = ["A", "B"].map((it) => `AnnotationAssertion(rdfs:label :${it} ${JSON.stringify(label + it)})`).join("\n");
  const old = ontology("old.ofn", `${labels} SubClassOf(:A :C)`);
  const broken = ontology("<b>&.ofn", `${labels} SubClassOf(:A :B) DisjointClasses(:A :B) SubClassOf(:D :B)`);
  const whyNot = ["explain", old, "--why-not", "--axiom", "A SubClassOf not C"];
  for (const command of [["classify", broken], ["explain", broken, "--repairs", "2"], ["diff", old, broken], whyNot]) {
    await withPage(command, async (page) => {
      assert.ok((await page.locator("main").innerText()).includes(label.slice(0, 40)), command[0]);
      assert.equal(await page.locator("img, h1 *").count(), 0);
      assert.equal(await page.locator("script").count(), 2);
      if (command[0] === "classify") assert.equal(await page.locator(".row").nth(1).textContent(), `${label}BB`);
    });
  }
});

test("the colours follow the reader's scheme", async () => {
  const brightness = {};
  for (const colorScheme of ["light", "dark"]) {
    const measure = async (page) => {
      const colours = await page.evaluate(() => ["backgroundColor", "color"].map((it) => getComputedStyle(document.body)[it]));
      brightness[colorScheme] = colours.map((it) => Number(it.match(/\d+/)[0]) > 128);
    };
    await withPage(["classify", cafe], measure, { colorScheme });
  }
  assert.deepEqual(brightness, { light: [true, false], dark: [false, true] });
});

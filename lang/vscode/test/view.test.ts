import assert from "node:assert/strict";
import { resolve } from "node:path";
import { test } from "node:test";
import { isDirect, Views } from "../src/view";

const program = process.env.PMS ?? "pms";
const missions = resolve(__dirname, "../../../../missions");

test("a file gets one view, whose page is served", async () => {
  const views = new Views();
  try {
    const file = resolve(missions, "tractor.pms");
    const address = await views.addressOf(program, file);
    assert.match(address, /^http:\/\/127\.0\.0\.1:\d+\/[0-9a-f]{32}\/$/);
    assert.equal(await views.addressOf(program, file), address);
    assert.match(await (await fetch(address)).text(), /<title>pms view<\/title>/);
  } finally {
    views.dispose();
  }
});

test("a tunnel with the same port reaches a view, and a proxy does not", () => {
  const address = "http://127.0.0.1:4000/ab12/";
  assert.ok(isDirect(address, address));
  assert.ok(isDirect(address, "http://localhost:4000/ab12/"));
  assert.ok(!isDirect(address, "http://localhost:4001/ab12/"));
  assert.ok(!isDirect(address, "http://127.0.0.1:8080/proxy/4000/"));
});

test("a view that cannot start says why", async () => {
  const file = resolve(missions, "absent.pms");
  await assert.rejects(new Views().addressOf(program, file), /PMS0001.*no such file/);
  await assert.rejects(new Views().addressOf(resolve(missions, "no-pms"), file), /pms\.path/);
});

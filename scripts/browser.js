import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The program that an environment variable names, else one of `names` on PATH, else one in its usual place. */
function find(variable, names, usualPlaces) {
  const { [variable]: chosen, PATH = "" } = process.env;
  if (chosen) {
    if (!existsSync(chosen)) throw new Error(`${variable} is ${chosen}, where there is no file`);
    return chosen;
  }
  const onPath = names.flatMap((name) => PATH.split(delimiter).map((folder) => join(folder, name)));
  return [...onPath, ...usualPlaces].find((path) => existsSync(path));
}

/** The Chrome or Chromium that the tests drive. Undefined means Playwright's own. */
export function findBrowser() {
  return find(
    "CHROME_PATH",
    ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "chrome.exe"],
    [
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    ],
  );
}

export function findFirefox() {
  return find(
    "FIREFOX_PATH",
    ["firefox-esr", "firefox"],
    ["/Applications/Firefox.app/Contents/MacOS/firefox", "C:\\Program Files\\Mozilla Firefox\\firefox.exe"],
  );
}

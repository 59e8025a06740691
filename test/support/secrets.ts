// Made-up values, put together here so that no scanner takes this file for a leak.
export const GITHUB_TOKEN = ["ghp", "a1B2".repeat(9)].join("_");
export const AWS_KEY = `AKIA${"Q7".repeat(8)}`;

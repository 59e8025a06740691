declare module "markdown-it/lib/rules_block/html_block.mjs" {
  const rule: import("markdown-it/lib/parser_block.mjs").RuleBlock;
  export default rule;
}

/** The keys of Codex's configuration whose values are not checked. An agent may hold any of them. */
export const OTHER_CODEX_KEYS = [
  "allow_login_shell allow_symlinked_codex_home analytics approval_policy approvals_reviewer apps_mcp_product_sku",
  "audio auto_review background_terminal_max_timeout chatgpt_base_url check_for_update_on_startup",
  "cli_auth_credentials_store commit_attribution default_permissions disable_paste_burst",
  "experimental_compact_prompt_file experimental_use_unified_exec_tool feedback file_opener",
  "forced_chatgpt_workspace_id forced_login_method ghost_snapshot hide_agent_reasoning include_apps_instructions",
  "include_environment_context include_permissions_instructions log_dir marketplaces mcp_enterprise_managed_auth",
  "mcp_oauth_callback_port mcp_oauth_callback_url mcp_oauth_credentials_store mcp_optional_startup_grace_ms",
  "model_auto_compact_token_limit model_catalog_json model_context_window model_post_turn_compact_threshold_percent",
  "model_reasoning_summary model_supports_reasoning_summaries model_verbosity notice notify openai_base_url",
  "orchestrator oss_provider otel personality plan_mode_reasoning_effort project_doc_fallback_filenames",
  "project_root_markers realtime responses_api_metadata rollout_trace show_raw_agent_reasoning sqlite_home",
  "suppress_unstable_features_warning tool_output_token_limit tool_suggest tui web_search windows",
].join(" ");

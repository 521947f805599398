//! Commands, messages, exit statuses and result files.

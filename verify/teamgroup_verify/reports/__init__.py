"""Results for people and for CI: tables, pages, figures, JUnit and Markdown."""

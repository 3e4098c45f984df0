"""Present results to people and to CI, as tables, HTML pages, figures, JUnit XML and Markdown."""

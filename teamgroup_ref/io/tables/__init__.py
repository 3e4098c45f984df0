"""Reading and writing tables of people, tasks and teams, as text or in a workbook."""

"""What a study has to show. One module builds the record for each kind of study."""

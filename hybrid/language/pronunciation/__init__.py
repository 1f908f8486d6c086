"""From words to phones: sound rules, guesses and phonotactics."""

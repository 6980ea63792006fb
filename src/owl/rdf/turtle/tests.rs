use super::Scanner;

#[test]
fn only_brackets_outside_text_are_found_however_it_is_cut() {
    let text = r#"[ <a[#> "[\"[" '' [ """[""[\"""["""[ :a\[ # ["
        '\\' [ ''''[''' ["#;
    for size in 1..text.len() {
        let (mut scanner, mut count) = (Scanner::default(), 0);
        for mut piece in text.as_bytes().chunks(size) {
            while let Some(at) = scanner.find(piece, |it| it == b'[') {
                (piece, count) = (&piece[at + 1..], count + 1);
            }
        }
        assert_eq!(count, 5, "pieces of {size}");
    }
}

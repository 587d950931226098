import { addMessages, de, es, fr, ja, ptBR, renderMessage, ru, zh, type Params } from "fullclean/client";

const CATALOGUES = Object.entries({ de, es, fr, ja, "pt-BR": ptBR, ru, zh });

// The page's own words, in the order of the catalogues. The translations are model-written.
// prettier-ignore
const WORDS = {
  "Registration": ["Anmeldung", "Inscripción", "Inscription", "参加登録", "Inscrição", "Регистрация", "报名"],
  "Edit this event": ["Veranstaltung bearbeiten", "Editar este evento", "Modifier l’événement", "イベントを編集", "Editar este evento", "Изменить мероприятие", "编辑活动"],
  "New event": ["Neue Veranstaltung", "Nuevo evento", "Nouvel événement", "新しいイベント", "Novo evento", "Новое мероприятие", "新建活动"],
  "Loading…": ["Wird geladen …", "Cargando…", "Chargement…", "読み込み中…", "Carregando…", "Загрузка…", "加载中…"],
  "Seats left: {left} of {capacity}": ["Freie Plätze: {left} von {capacity}", "Plazas libres: {left} de {capacity}", "Places restantes : {left} sur {capacity}", "残席: {left} / {capacity}", "Vagas restantes: {left} de {capacity}", "Свободных мест: {left} из {capacity}", "剩余名额：{left} / {capacity}"],
  "The event is full. People waiting: {waiting}": ["Die Veranstaltung ist ausgebucht. Auf der Warteliste: {waiting}", "El evento está completo. En espera: {waiting}", "L’événement est complet. En attente : {waiting}", "満席です。キャンセル待ち: {waiting} 人", "O evento está lotado. Em espera: {waiting}", "Свободных мест нет. В листе ожидания: {waiting}", "名额已满。候补人数：{waiting}"],
  "Person {number}": ["Person {number}", "Persona {number}", "Personne {number}", "参加者 {number}", "Pessoa {number}", "Участник {number}", "第 {number} 位"],
  "Name": ["Name", "Nombre", "Nom", "氏名", "Nome", "Имя", "姓名"],
  "Email": ["E-Mail", "Correo", "E-mail", "メールアドレス", "E-mail", "Эл. почта", "邮箱"],
  "Diet": ["Ernährung", "Dieta", "Régime", "食事", "Dieta", "Питание", "饮食"],
  "Vegetarian": ["Vegetarisch", "Vegetariana", "Végétarien", "ベジタリアン", "Vegetariana", "Вегетарианское", "素食"],
  "Vegan": ["Vegan", "Vegana", "Végane", "ヴィーガン", "Vegana", "Веганское", "纯素"],
  "Halal": ["Halal", "Halal", "Halal", "ハラール", "Halal", "Халяль", "清真"],
  "Kosher": ["Koscher", "Kosher", "Casher", "コーシャ", "Kosher", "Кошерное", "犹太洁食"],
  "Gluten-free": ["Glutenfrei", "Sin gluten", "Sans gluten", "グルテンフリー", "Sem glúten", "Без глютена", "无麸质"],
  "Other": ["Andere", "Otra", "Autre", "その他", "Outra", "Другое", "其他"],
  "Which other diet?": ["Welche andere Ernährung?", "¿Qué otra dieta?", "Quel autre régime ?", "その他の内容", "Qual outra dieta?", "Какое именно?", "其他饮食要求"],
  "Remove": ["Entfernen", "Quitar", "Retirer", "削除", "Remover", "Убрать", "移除"],
  "Add a person": ["Person hinzufügen", "Añadir una persona", "Ajouter une personne", "参加者を追加", "Adicionar uma pessoa", "Добавить участника", "添加一人"],
  "Wait for seats if there are too few": ["Auf die Warteliste, falls die Plätze nicht reichen", "Esperar si no hay plazas suficientes", "Attendre s’il manque des places", "席が足りなければキャンセル待ちにする", "Esperar se faltarem vagas", "Встать в очередь, если мест не хватит", "名额不足时加入候补"],
  "Register": ["Anmelden", "Inscribir", "S’inscrire", "登録する", "Inscrever", "Зарегистрировать", "提交报名"],
  "Registered: {names}.": ["Angemeldet: {names}.", "Inscripción hecha: {names}.", "Inscription faite : {names}.", "登録しました: {names}", "Inscrição feita: {names}.", "Зарегистрированы: {names}.", "已报名：{names}。"],
  "On the waiting list, in place {position}: {names}.": ["Auf der Warteliste, Platz {position}: {names}.", "En la lista de espera, puesto {position}: {names}.", "Sur la liste d’attente, rang {position} : {names}.", "キャンセル待ち {position} 番目: {names}", "Na lista de espera, posição {position}: {names}.", "В листе ожидания, место {position}: {names}.", "候补第 {position} 位：{names}。"],
  "Waiting list": ["Warteliste", "Lista de espera", "Liste d’attente", "キャンセル待ち", "Lista de espera", "Лист ожидания", "候补名单"],
  "Title": ["Titel", "Título", "Titre", "タイトル", "Título", "Название", "标题"],
  "Short name for links": ["Kurzname für Links", "Nombre corto para enlaces", "Nom court pour les liens", "リンク用の短い名前", "Nome curto para links", "Короткое имя для ссылок", "链接短名"],
  "Description": ["Beschreibung", "Descripción", "Description", "説明", "Descrição", "Описание", "说明"],
  "Start": ["Beginn", "Inicio", "Début", "開始", "Início", "Начало", "开始时间"],
  "End": ["Ende", "Fin", "Fin", "終了", "Fim", "Окончание", "结束时间"],
  "Time zone": ["Zeitzone", "Zona horaria", "Fuseau horaire", "タイムゾーン", "Fuso horário", "Часовой пояс", "时区"],
  "Seats": ["Plätze", "Plazas", "Places", "定員", "Vagas", "Мест", "名额"],
  "Status": ["Status", "Estado", "Statut", "状態", "Situação", "Статус", "状态"],
  "Draft": ["Entwurf", "Borrador", "Brouillon", "下書き", "Rascunho", "Черновик", "草稿"],
  "Published": ["Veröffentlicht", "Publicado", "Publié", "公開済み", "Publicado", "Опубликовано", "已发布"],
  "Cancelled": ["Abgesagt", "Cancelado", "Annulé", "中止", "Cancelado", "Отменено", "已取消"],
  "By invitation only": ["Nur mit Einladung", "Solo con invitación", "Sur invitation uniquement", "招待制", "Somente com convite", "Только по приглашениям", "仅限受邀者"],
  "Save": ["Speichern", "Guardar", "Enregistrer", "保存", "Salvar", "Сохранить", "保存"],
  "Saved.": ["Gespeichert.", "Guardado.", "Enregistré.", "保存しました。", "Salvo.", "Сохранено.", "已保存。"],
};

for (const [index, [tag, catalogue]] of CATALOGUES.entries()) {
  const own = Object.entries(WORDS).map(([english, others]) => [english, others[index] ?? english] as const);
  addMessages(tag, { ...catalogue, ...Object.fromEntries(own) });
}

const isKnown = (tag: string): boolean =>
  ["en", ...CATALOGUES.map(([known]) => known)].some((known) => known.slice(0, 2) === tag.split("-")[0]);

/** The first of the browser's languages that the page speaks. */
export const language = navigator.languages.find(isKnown) ?? "en";

export const say = (message: string, params?: Params): string =>
  renderMessage({ code: "", message, params }, language);
